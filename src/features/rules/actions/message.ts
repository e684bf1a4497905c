import { createHash } from "node:crypto";
import { z } from "zod";
import { sameName } from "../../../input/names.ts";
import { SUBJECT_LENGTH } from "../../../reddit/modmail.ts";
import { TEXT_LENGTH } from "../../../reddit/reddit.ts";
import { Unavailable } from "../facts.ts";
import { template } from "../format/template.ts";
import { defineAction, footer, planOf } from "./action.ts";

const RECIPIENT = /^(?:\/?(?:(r)|u|user)\/|u_)?([\w-]{2,30})\/?$/i;
const REFERENCE_LENGTH = 8;

/** Always by modmail, since the bot's login does not cover private messages. */
export const message = defineAction(
  "message",
  {
    content: template,
    footer: footer.optional(),
    title: template.optional(),
    to: template.optional(),
    asSubreddit: z.boolean().default(false),
  },
  async ({ content, footer, title, asSubreddit, ...options }, { item }, templater) => {
    const text = await templater.message(content, TEXT_LENGTH, footer);
    if (!text) return { unneeded: "its text is empty" };
    const written = options.to === undefined ? item.author : await templater.line(options.to, SUBJECT_LENGTH);
    // A name can itself begin with `u_`.
    const to = written === item.author ? written : recipientOf(written);
    if (asSubreddit && to.startsWith("r/")) throw new Unavailable("a message to a subreddit needs asSubreddit: false");

    // By this the outbox finds the conversation again if Reddit's answer is lost.
    const identity = JSON.stringify([item.id, await templater.line("{{check}}", TEXT_LENGTH), to, title, content]);
    const reference = ` [${createHash("sha256").update(identity).digest("hex").slice(0, REFERENCE_LENGTH)}]`;
    const heading =
      (await templater.line(title, SUBJECT_LENGTH - reference.length)) ||
      `About ${to === item.author ? "your" : "a"} ${item.kind}`;
    return planOf({ type: sameName(to, item.author) ? "modmail" : "message", to, subject: heading + reference, text });
  },
);

function recipientOf(written: string): string {
  const [, subreddit, name] = RECIPIENT.exec(written) ?? [];
  if (!name) throw new Unavailable("its recipient is neither u/name nor r/name");
  return subreddit ? `r/${name}` : name;
}
