import type { types } from "@slack/bolt";
import { fitText, shorten } from "../../text/shorten.ts";
import {
  type Block,
  type Button,
  buttonGroups,
  type Card,
  type Dialog,
  type DialogField,
  type Span,
  textOf,
} from "../card.ts";
import { caption, inputShape } from "../dialog-fit.ts";
import { fitBody, headlineOf, oneLine } from "../fit.ts";

export interface SlackMessage {
  /** What a notification shows. */
  text: string;
  blocks: types.KnownBlock[];
}

const TITLE_LIMIT = 250;
const BODY_LIMIT = 7000;
/** Slack limits the size of the JSON, to which a styled span or a link adds about this much. */
const SPAN_OVERHEAD = 70;
const DIALOG_TITLE_LIMIT = 24;
const LABEL_LIMIT = 2000;
/** So few fit side by side on a phone, whatever their rows. */
const BUTTONS_IN_A_ROW = 4;
const ALT_TEXT_LIMIT = 2000;
const CHOICE_LIMIT = 75;
const STYLES = { positive: "primary", danger: "danger" } as const;

/** Rich text has no markup to escape, so unlike mrkdwn it can show `_a_b_` as typed next to a link. */
export function renderCard(card: Card, ping?: string): SlackMessage {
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
  return {
    text: escapeText(headlineOf({ title, body })),
    blocks: [
      ...(ping ? [mention(ping)] : []),
      // Slack refuses a block with no text.
      { type: "rich_text", elements: elements.length > 0 ? elements : [renderBlock(["…"])] },
      ...(card.picture ? [renderPicture(card.picture)] : []),
      ...renderButtons(card.buttons ?? []),
    ],
  };
}

/** The card, and then its file in as many parts as it takes. */
export function renderReply(card: Card): SlackMessage[] {
  if (!card.file) return [renderCard(card)];
  const name = caption(card.file.name, TITLE_LIMIT);
  const parts = splitText(card.file.text.toWellFormed() || " ");
  const messages = parts.map((pre, index): SlackMessage => {
    const bold = parts.length > 1 ? `${name} (part ${index + 1} of ${parts.length})` : name;
    return {
      text: escapeText(bold),
      blocks: [{ type: "rich_text", elements: [[{ bold }], { pre }].map(renderBlock) }],
    };
  });
  return [renderCard(card), ...messages];
}

/** Parts end with a line where they can, and together they are the text. */
function splitText(text: string): string[] {
  const parts: string[] = [];
  for (let rest = text; rest !== ""; ) {
    let end = Math.min(rest.length, BODY_LIMIT);
    while (sizeOf({ pre: rest.slice(0, end) }) > BODY_LIMIT) end = Math.floor(end * 0.9);
    if (end < rest.length) end = rest.lastIndexOf("\n", end - 1) + 1 || end;
    if (!rest.slice(0, end).isWellFormed()) end--;
    parts.push(rest.slice(0, end));
    rest = rest.slice(end);
  }
  return parts;
}

/** `origin` comes back with the submission, which does not say by itself where its dialog was opened. */
export function renderDialog(
  { id, title, intro, fields, submitLabel = "Save" }: Dialog,
  origin: string,
): types.ModalView {
  const quote = fitBody([{ quote: intro ?? "" }], BODY_LIMIT, sizeOf).map(renderBlock);
  const inputs = fields.map(
    (field): types.InputBlock => ({
      type: "input",
      block_id: field.name,
      label: plain(field.label, LABEL_LIMIT),
      ...(field.hint && { hint: plain(field.hint, LABEL_LIMIT) }),
      optional: field.kind === "text" && field.optional === true,
      element: renderField(field),
    }),
  );
  return {
    type: "modal",
    callback_id: id,
    private_metadata: origin,
    title: plain(title, DIALOG_TITLE_LIMIT),
    submit: plain(submitLabel, DIALOG_TITLE_LIMIT),
    close: plain("Cancel", DIALOG_TITLE_LIMIT),
    blocks: [...(quote.length > 0 ? [{ type: "rich_text" as const, elements: quote }] : []), ...inputs],
  };
}

function renderField(field: DialogField): types.PlainTextInput | types.StaticSelect {
  if (field.kind === "text") {
    const { maxLength, multiline } = inputShape(field, "slack");
    return {
      type: "plain_text_input",
      action_id: field.name,
      multiline,
      max_length: maxLength,
      ...(field.value && { initial_value: field.value }),
    };
  }
  const options = field.choices.map(({ value, label }) => ({ value, text: plain(label, CHOICE_LIMIT) }));
  const initial_option = options.find(({ value }) => value === field.value);
  return { type: "static_select", action_id: field.name, options, initial_option };
}

/** Lines in a row become one section, and plain text in a row one span, which keeps the JSON small. */
function joinLines(body: Block[]): Block[] {
  const joined: Block[] = [];
  for (const block of body) {
    const section = joined.at(-1);
    if (!Array.isArray(block) || !Array.isArray(section)) {
      joined.push(Array.isArray(block) ? [...block] : block);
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

function renderBlock(block: Block): types.RichTextSection | types.RichTextQuote | types.RichTextPreformatted {
  if ("pre" in block) return { type: "rich_text_preformatted", elements: [{ type: "text", text: block.pre }] };
  if ("quote" in block) return { type: "rich_text_quote", elements: [renderSpan(block.quote)] };
  return { type: "rich_text_section", elements: block.map(renderSpan) };
}

function renderSpan(span: Span): types.RichTextElement {
  if (typeof span === "string") return { type: "text", text: span };
  if ("link" in span) return { type: "link", url: span.link, text: span.label };
  return { type: "text", text: textOf(span), style: "bold" in span ? { bold: true } : { code: true } };
}

function mention(groupId: string): types.SectionBlock {
  return { type: "section", text: { type: "mrkdwn", text: `<!subteam^${groupId}>`, verbatim: true } };
}

function renderPicture({ url, description }: NonNullable<Card["picture"]>): types.ImageBlock {
  return { type: "image", image_url: url, alt_text: plain(description, ALT_TEXT_LIMIT).text };
}

function renderButtons(buttons: Button[]): types.ActionsBlock[] {
  const rows = buttons.length > 0 && buttons.length <= BUTTONS_IN_A_ROW ? [buttons] : buttonGroups(buttons);
  return rows.map((row) => ({ type: "actions", elements: row.map(renderButton) }));
}

function renderButton({ id, label, style }: Button): types.Button {
  return { type: "button", action_id: id, text: plain(label, CHOICE_LIMIT), ...(style && { style: STYLES[style] }) };
}

function sizeOf(block: Block): number {
  const overhead = !Array.isArray(block)
    ? 2 * SPAN_OVERHEAD
    : block.filter((span) => typeof span !== "string").length * SPAN_OVERHEAD;
  return JSON.stringify(block).length + overhead;
}

/** Slack reads entities in plain text too, and counts them as sent. */
function plain(text: string, limit: number): types.PlainTextElement {
  const fitted = fitText(caption(text, limit), (start) => escapeText(start).length <= limit);
  return { type: "plain_text", text: escapeText(fitted), emoji: false };
}

function escapeText(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}
