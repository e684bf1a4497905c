import type { types } from "@slack/bolt";
import { type Block, type Button, type Card, type Dialog, type DialogField, type Span, textOf } from "../card.ts";
import { fitBody, oneLine } from "../fit.ts";
import { shorten } from "../shorten.ts";

export interface SlackMessage {
  /** What a notification shows. */
  text: string;
  blocks: types.KnownBlock[];
}

const TITLE_LIMIT = 250;
const BODY_LIMIT = 7000;
/** Slack limits the size of the JSON, to which a styled span or a link adds about this much. */
const SPAN_OVERHEAD = 70;
const NOTIFICATION_LIMIT = 300;
const DIALOG_TITLE_LIMIT = 24;
const STYLES = { positive: "primary", danger: "danger" } as const;

/** Rich text has no markup to escape, so unlike mrkdwn it can show `_a_b_` as typed next to a link. */
export function renderCard(card: Card): SlackMessage {
  const title = shorten(oneLine(card.title ?? "").trim(), TITLE_LIMIT);
  const body = fitBody(card.body, BODY_LIMIT, sizeOf);
  const style = { bold: true };
  const heading: types.RichTextElement = card.url
    ? { type: "link", url: card.url, text: title, style }
    : { type: "text", text: title, style };
  const elements = [
    ...(title ? [{ type: "rich_text_section" as const, elements: [heading] }] : []),
    ...joinLines(body).map(renderBlock),
  ];
  const firstLine = body
    .find((block) => Array.isArray(block))
    ?.map(textOf)
    .join("");
  const buttons = card.buttons?.map(renderButton) ?? [];
  return {
    text: escapeText(shorten([title, firstLine].filter(Boolean).join(": "), NOTIFICATION_LIMIT)),
    blocks: [
      { type: "rich_text", elements },
      ...(buttons.length > 0 ? [{ type: "actions" as const, elements: buttons }] : []),
    ],
  };
}

export function renderDialog({ id, title, fields }: Dialog, channelId: string): types.ModalView {
  return {
    type: "modal",
    callback_id: id,
    // A submission does not say where its dialog was opened, and the reply has to go there.
    private_metadata: channelId,
    title: plain(shorten(title, DIALOG_TITLE_LIMIT)),
    submit: plain("Save"),
    close: plain("Cancel"),
    blocks: fields.map((field) => ({
      type: "input",
      block_id: field.name,
      label: plain(field.label),
      element: renderField(field),
    })),
  };
}

function renderField(field: DialogField): types.PlainTextInput | types.StaticSelect {
  if (field.kind === "text") {
    return {
      type: "plain_text_input",
      action_id: field.name,
      multiline: true,
      max_length: field.maxLength,
      ...(field.value && { initial_value: shorten(field.value, field.maxLength) }),
    };
  }
  const options = field.choices.map(({ value, label }) => ({ value, text: plain(label) }));
  const initial_option = options.find(({ value }) => value === field.value);
  return { type: "static_select", action_id: field.name, options, initial_option };
}

/** Lines in a row become one section, and plain text in a row one span, which keeps the JSON small. */
function joinLines(body: Block[]): Block[] {
  const joined: Block[] = [];
  for (const block of body) {
    const section = joined.at(-1);
    if ("quote" in block || !Array.isArray(section)) {
      joined.push("quote" in block ? block : [...block]);
      continue;
    }
    for (const span of ["\n", ...block]) {
      const last = section.at(-1);
      if (typeof span === "string" && typeof last === "string") section[section.length - 1] = last + span;
      else section.push(span);
    }
  }
  return joined;
}

function renderBlock(block: Block): types.RichTextSection | types.RichTextQuote {
  if ("quote" in block) return { type: "rich_text_quote", elements: [renderSpan(block.quote)] };
  return { type: "rich_text_section", elements: block.map(renderSpan) };
}

function renderSpan(span: Span): types.RichTextElement {
  if (typeof span === "string") return { type: "text", text: span };
  if ("link" in span) return { type: "link", url: span.link, text: span.label };
  return { type: "text", text: textOf(span), style: "bold" in span ? { bold: true } : { code: true } };
}

function renderButton({ id, label, style }: Button): types.Button {
  return { type: "button", action_id: id, text: plain(label), ...(style && { style: STYLES[style] }) };
}

function sizeOf(block: Block): number {
  const overhead =
    "quote" in block ? 2 * SPAN_OVERHEAD : block.filter((span) => typeof span !== "string").length * SPAN_OVERHEAD;
  return JSON.stringify(block).length + overhead;
}

function plain(text: string): types.PlainTextElement {
  return { type: "plain_text", text, emoji: false };
}

function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
