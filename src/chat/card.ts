/** A plain string is always shown as typed, whoever wrote it. Links take only labels of our own. */
export type Span = string | { bold: string } | { code: string } | { link: string; label: string };

export type Line = Span[];

export type Block = Line | { quote: string };

export interface Button {
  /** At most 100 characters. Cards outlive releases, so an id keeps its meaning for good. */
  id: string;
  label: string;
  style?: "positive" | "danger";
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
  buttons?: Button[];
  /** Of a card for the channel: what decides where it goes. */
  about?: { subreddit?: string; kinds: string[]; open: boolean };
}

export type DialogField = { name: string; label: string; value: string } & (
  | { kind: "text"; maxLength: number }
  | { kind: "choice"; choices: { value: string; label: string }[] }
);

export interface Dialog {
  id: string;
  title: string;
  fields: DialogField[];
}

export function says(...line: Line): Card {
  return { body: [line] };
}

export function textOf(span: Span): string {
  if (typeof span === "string") return span;
  return "bold" in span ? span.bold : "code" in span ? span.code : span.label;
}
