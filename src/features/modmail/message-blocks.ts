import type { Block } from "../../chat/card.ts";
import { authorLabel } from "../../pipeline/cards/excerpt.ts";
import { nameOf } from "../../pipeline/cases/wording.ts";
import { conversationUrl, type MailFolder } from "../../reddit/modmail.ts";
import { shorten } from "../../text/shorten.ts";
import type { ShownMail } from "./mail.ts";
import type { Message, Thread } from "./thread.ts";

const KINDS: Partial<Record<MailFolder, string>> = {
  appeals: "ban appeal",
  "join-requests": "join request",
  filtered: "filtered modmail",
};

export function headingOf({ id, subreddit, thread }: Pick<ShownMail, "id" | "subreddit" | "thread">): {
  title: string;
  url: string;
} {
  const title = `r/${subreddit} · ${KINDS[thread.folder] ?? "modmail"} from ${authorLabel(thread.user)}`;
  return { title, url: conversationUrl(id) };
}

export function writerOf({ user }: Thread, { by, thirdParty, private: isNote }: Message): string {
  if (thirdParty) return "Someone else, not on the team";
  return `${by ? nameOf(by) : authorLabel(user)}${isNote ? ", in a private note" : ""}`;
}

/** The text is a quote under its writer's name, so nobody's words can pass for another's. */
export function messageBlocks(thread: Thread, message: Message, length: number, mostLines = length): Block[] {
  const writer = writerOf(thread, message);
  if (message.text === undefined) return [[`${writer}: the text is not kept here. The title leads to it.`]];
  // The escapes in the team's messages are mostly Modroom's own.
  const text = message.by ? message.text.replaceAll("\\_", "_") : message.text;
  const lines = shorten(text.trim(), length).split(/\s*[\n\r\u2028\u2029]\s*/);
  const quote = [...lines.slice(0, mostLines - 1), lines.slice(mostLines - 1).join(" ")].join("\n").trim();
  return [[`${writer}:`], { quote }];
}
