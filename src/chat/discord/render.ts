import {
  type APIActionRowComponent,
  type APIButtonComponent,
  type APIEmbed,
  type APIModalInteractionResponseCallbackData,
  ButtonStyle,
  ComponentType,
  TextInputStyle,
} from "discord.js";
import type { Block, Button, Card, Dialog, Span, Tone } from "../card.ts";
import { fitBody, fitText, oneLine } from "../fit.ts";
import { shorten } from "../shorten.ts";

export interface DiscordMessage {
  embeds: APIEmbed[];
  components: APIActionRowComponent<APIButtonComponent>[];
}

const TITLE_LIMIT = 256;
const DESCRIPTION_LIMIT = 4096;
const LABEL_LIMIT = 45;
const BUTTONS_IN_A_ROW = 5;

const COLOURS: Record<Tone, number> = { attention: 0xf0b232, approved: 0x23a55a, removed: 0xda373c, neutral: 0x80848e };
const STYLES = { positive: ButtonStyle.Success, danger: ButtonStyle.Danger } as const;

/**
 * Emphasis, links, mentions and timestamps anywhere; bare addresses and :emoji: by their colon.
 * An underscore inside a word is no markup, and some phones show a title's backslashes.
 */
const MARKUP_ANYWHERE = /[\\*~`|[\]<@]|(?<![a-zA-Z\d])_|_(?![a-zA-Z\d])|:(?=\/\/|[\w+-]+:)/g;
/** Quotes, headings, small print and lists only start a line. */
const MARKUP_AT_LINE_START = /^(\s*)([>#-])|^(\s*\d+)(\.)(?=\s|$)/gm;

export function renderCard(card: Card, footer?: string): DiscordMessage {
  const title = fitText(oneLine(card.title ?? "").trim(), (text) => escapeText(text).length <= TITLE_LIMIT);
  const body = fitBody(card.body, DESCRIPTION_LIMIT, (block) => renderBlock(block).length + 1);
  const embed: APIEmbed = {
    ...(title && { title: escapeText(title), url: card.url }),
    ...(body.length > 0 && { description: body.map(renderBlock).join("\n") }),
    ...(footer && { footer: { text: footer } }),
    color: COLOURS[card.tone ?? "neutral"],
  };
  return { embeds: [embed], components: renderButtons(card.buttons ?? []) };
}

export function renderDialog({ id, title, fields }: Dialog): APIModalInteractionResponseCallbackData {
  return {
    custom_id: id,
    title: shorten(title, LABEL_LIMIT),
    components: fields.map((field) => ({
      type: ComponentType.Label,
      label: shorten(field.label, LABEL_LIMIT),
      component:
        field.kind === "text"
          ? {
              type: ComponentType.TextInput,
              custom_id: field.name,
              style: TextInputStyle.Paragraph,
              max_length: field.maxLength,
              ...(field.value && { value: shorten(field.value, field.maxLength) }),
            }
          : {
              type: ComponentType.StringSelect,
              custom_id: field.name,
              options: field.choices.map((choice) => ({ ...choice, default: choice.value === field.value })),
            },
    })),
  };
}

function renderBlock(block: Block): string {
  if ("quote" in block) return escapeText(block.quote).replace(/^/gm, "> ");
  return block.map(renderSpan).join("");
}

function renderSpan(span: Span): string {
  if (typeof span === "string") return escapeText(span);
  if ("bold" in span) return `**${escapeText(span.bold)}**`;
  // Nothing can be escaped inside code.
  if ("code" in span) return `\`${span.code.replaceAll("`", "'")}\``;
  return `[${span.label}](${span.link.replaceAll("(", "%28").replaceAll(")", "%29")})`;
}

function escapeText(text: string): string {
  return text.replace(MARKUP_ANYWHERE, "\\$&").replace(MARKUP_AT_LINE_START, "$1$3\\$2$4");
}

function renderButtons(buttons: readonly Button[]): DiscordMessage["components"] {
  const rows = Math.ceil(buttons.length / BUTTONS_IN_A_ROW);
  const perRow = Math.ceil(buttons.length / rows);
  return Array.from({ length: rows }, (_, row) => ({
    type: ComponentType.ActionRow,
    components: buttons.slice(row * perRow, (row + 1) * perRow).map(({ id, label, style }) => ({
      type: ComponentType.Button,
      custom_id: id,
      label,
      style: style ? STYLES[style] : ButtonStyle.Secondary,
    })),
  }));
}
