/** A plain string is always shown as typed, whoever wrote it. Links take only labels of our own. */
export type Span = string | { bold: string } | { code: string } | { link: string; label: string };

export type Line = Span[];

/** `pre` is monospaced and keeps its spaces and lines. */
export type Block = Line | { quote: string } | { pre: string };

export interface Button {
  /** At most 100 characters. Cards outlive releases, so an id keeps its meaning for good. */
  id: string;
  label: string;
  style?: "positive" | "danger";
  /** Neighbours that name the same row stand side by side, five at most. Others are arranged by the platform. */
  row?: string;
}

export type Tone = "attention" | "approved" | "removed" | "neutral";

/** A message in the channel or a private reply, before any platform has seen it. */
export interface Card {
  title?: string;
  /** Where the title leads. */
  url?: string;
  tone?: Tone;
  /** Most important first: what does not fit is cut from the end. */
  body: Block[];
  /** Stands under the body. If a chat refuses it, the card goes without. */
  picture?: { url: string; description: string };
  buttons?: Button[];
  /** Of a private reply. Discord attaches it; Slack shows all of it, over as many private messages as it takes. */
  file?: { name: string; text: string };
  /**
   * Of a card for the channel: what decides where it goes. A `quiet` one pings nobody, and a `confidential` one never
   * falls back to the main channel.
   */
  about?: { subreddit?: string; kinds: string[]; open: boolean; quiet?: boolean; confidential?: boolean };
  /**
   * Of a card for the channel: whose `authorLine` it shows, and which other item it quotes. They are looked up once it
   * has been posted, and it is drawn again then and when they are erased.
   */
  context?: { subreddit: string; author: string | null; quotedId?: string };
}

/** Labels and hints are shortened to fit. A `value` never is: past `DIALOG_LIMITS`, the dialog is refused. */
export type DialogField = { name: string; label: string; value: string; hint?: string } & (
  | { kind: "text"; maxLength: number; optional?: true /** One line. */; short?: true }
  | { kind: "choice"; choices: { value: string; label: string }[] }
);

export interface Dialog {
  /** An "asks" handler's name, a colon and its argument. At most 100 characters, as are names and choices' values. */
  id: string;
  title: string;
  /** Beside five fields, Discord has room for only its first 100 characters. */
  intro?: string;
  fields: DialogField[];
  /** Slack only: Discord's button always says Submit. */
  submitLabel?: string;
}

/** Fields in a dialog, characters in a text field, and choices in a list. */
export const DIALOG_LIMITS = {
  discord: { fields: 5, characters: 4000, choices: 25 },
  slack: { fields: 99, characters: 3000, choices: 100 },
} as const;

export function says(...line: Line): Card {
  return { body: [line] };
}

export function textOf(span: Span): string {
  if (typeof span === "string") return span;
  return "bold" in span ? span.bold : "code" in span ? span.code : span.label;
}

/** The buttons in order, divided wherever `row` changes. */
export function buttonGroups(buttons: readonly Button[]): Button[][] {
  const groups: Button[][] = [];
  for (const button of buttons) {
    const last = groups.at(-1);
    if (last && last[0]?.row === button.row) last.push(button);
    else groups.push([button]);
  }
  return groups;
}

/** Without its styles. */
export function wholeText(block: Block): string {
  if (Array.isArray(block)) return block.map(textOf).join("");
  return "pre" in block ? block.pre : block.quote;
}

/** The first line that is no quote, which stands for a card where there is room for no more. */
export function firstLineOf(body: readonly Block[]): string {
  return wholeText(body.find((block) => Array.isArray(block)) ?? []);
}

/** One line, with a dot between each two. */
export function dotted(spans: readonly Span[]): Line {
  return spans.flatMap((span) => [" · ", span]).slice(1);
}
