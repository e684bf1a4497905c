import {
  type APIActionRowComponent,
  type APIButtonComponent,
  type APIEmbed,
  type APILabelComponent,
  type APIModalInteractionResponseCallbackData,
  type APITextDisplayComponent,
  ButtonStyle,
  ComponentType,
  TextInputStyle,
} from "discord.js";
import { fitText } from "../../text/shorten.ts";
import {
  type Block,
  type Button,
  buttonGroups,
  type Card,
  DIALOG_LIMITS,
  type Dialog,
  type DialogField,
  type Span,
  type Tone,
} from "../card.ts";
import { caption, inputShape } from "../dialog-fit.ts";
import { fitBody, headlineOf, oneLine } from "../fit.ts";

interface DiscordMessage {
  embeds: APIEmbed[];
  components: APIActionRowComponent<APIButtonComponent>[];
}

const TITLE_LIMIT = 256;
const DESCRIPTION_LIMIT = 4096;
const LABEL_LIMIT = 45;
const BUTTON_LIMIT = 80;
const CHOICE_LIMIT = 100;
const INTRO_LIMIT = 4000;
const MOST_ROWS = 5;
const LONGEST_ROW = 5;
/** A phone wraps a longer row, and leaves its last button alone on a line. */
const BUTTONS_IN_A_ROW = 3;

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
    ...(card.picture && { image: { url: card.picture.url } }),
    ...(footer && { footer: { text: footer } }),
    color: COLOURS[card.tone ?? "neutral"],
  };
  // Discord refuses an embed with no text.
  const embeds = [embed.title || embed.description || footer ? embed : { ...embed, description: "…" }];
  return { embeds, components: renderButtons(card.buttons ?? []) };
}

/** A phone's notification shows a message's content and not its embed, so the mention alone would say nothing. */
export function renderPing(roleId: string, card: Card): string {
  return `<@&${roleId}> ${escapeText(headlineOf(card))}`.trim();
}

export function renderReply(card: Card): DiscordMessage & { files?: { name: string; attachment: Buffer }[] } {
  const { file } = card;
  const files = file && [{ name: file.name.replace(/[^\w.-]/g, "_"), attachment: Buffer.from(file.text) }];
  return { ...renderCard(card), ...(files && { files }) };
}

export function renderDialog({ id, title, intro, fields }: Dialog): APIModalInteractionResponseCallbackData {
  const [quote] = fitBody([{ quote: intro ?? "" }], INTRO_LIMIT, (block) => renderBlock(block).length);
  // The intro takes a field's place. Where none is left, it goes under the first label.
  const hasPlace = fields.length < DIALOG_LIMITS.discord.fields;
  const labels = fields.map((field, index): APILabelComponent => {
    const hint = [index === 0 && !hasPlace && intro, field.hint].filter(Boolean).join(" ");
    return {
      type: ComponentType.Label,
      label: caption(field.label, LABEL_LIMIT),
      ...(hint && { description: caption(hint, CHOICE_LIMIT) }),
      component: renderField(field),
    };
  });
  const texts: APITextDisplayComponent[] =
    quote && hasPlace ? [{ type: ComponentType.TextDisplay, content: renderBlock(quote) }] : [];
  return { custom_id: id, title: caption(title, LABEL_LIMIT), components: [...texts, ...labels] };
}

function renderField(field: DialogField): APILabelComponent["component"] {
  if (field.kind === "choice") {
    const options = field.choices.map(({ value, label }) => ({
      value,
      label: caption(label, CHOICE_LIMIT),
      default: value === field.value,
    }));
    return { type: ComponentType.StringSelect, custom_id: field.name, options };
  }
  const { maxLength, multiline } = inputShape(field, "discord");
  return {
    type: ComponentType.TextInput,
    custom_id: field.name,
    style: multiline ? TextInputStyle.Paragraph : TextInputStyle.Short,
    max_length: maxLength,
    required: !field.optional,
    ...(field.value && { value: field.value }),
  };
}

function renderBlock(block: Block): string {
  if ("quote" in block) return escapeText(block.quote).replace(/^/gm, "> ");
  // Nothing can be escaped inside a code block, so an invisible space keeps backticks from ending it.
  if ("pre" in block) return `\`\`\`\n${block.pre.replace(/`(?=`)/g, "`\u200b")}\n\`\`\``;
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
  const named = buttonGroups(buttons).flatMap((group) =>
    group[0]?.row && group.length <= LONGEST_ROW ? [group] : inRows(group),
  );
  return (named.length <= MOST_ROWS ? named : inRows(buttons)).map((row) => ({
    type: ComponentType.ActionRow,
    components: row.map(({ id, label, style }) => ({
      type: ComponentType.Button,
      custom_id: id,
      label: caption(label, BUTTON_LIMIT),
      style: style ? STYLES[style] : ButtonStyle.Secondary,
    })),
  }));
}

function inRows(buttons: readonly Button[]): Button[][] {
  const { length } = buttons;
  // Four stay together, and take one row where the screen is wide enough.
  const perRow = length === 4 ? length : Math.max(BUTTONS_IN_A_ROW, Math.ceil(length / MOST_ROWS));
  return Array.from({ length: Math.ceil(length / perRow) }, (_, row) =>
    buttons.slice(row * perRow, (row + 1) * perRow),
  );
}
