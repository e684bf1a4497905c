import { z } from "zod";
import { truncate } from "../../text/shorten.ts";
import { readBody } from "../answers.ts";
import { lenientArray, nonEmptyText, text } from "../fields.ts";
import { FLAIR_LENGTH, type FlairChoice } from "../flair.ts";
import type { Reddit } from "../reddit.ts";
import { RedditError } from "../reddit-error.ts";
import { REMOVAL_NOTE_LENGTH } from "../removal-reasons.ts";
import { WIKI_REASON_LENGTH, wikiPageName } from "../wiki.ts";
import type { Installations, Write } from "./installations.ts";
import type { ItemReader } from "./item-reader.ts";

const MODERATORS_ONLY = 2;
const LONG_PAGE_BYTES = 500_000;

const pageShape = z.object({ content: text, revisionId: text.catch(""), author: nonEmptyText }).nullable();
const reasonsShape = lenientArray(z.object({ id: text, title: text, message: text.catch("") }));
const templatesShape = lenientArray(z.object({ id: text, text: text.catch("") }));

function flairOf({ text, css, templateId }: FlairChoice): {
  text?: string;
  cssClass?: string;
  flairTemplateId?: string;
} {
  // The SDK drops Reddit's complaint about this.
  if (/[^a-z\d -]/i.test(css ?? ""))
    throw new RedditError("rejected", "A CSS class has only letters, digits and hyphens");
  return { text: truncate(text, FLAIR_LENGTH), cssClass: css, flairTemplateId: templateId };
}

/** What a subreddit keeps for its moderators. */
export function subredditApi(
  installations: Installations,
  reader: ItemReader,
  write: Write,
): Pick<Reddit, "wiki" | "flair" | "removalReasons"> {
  return {
    wiki: {
      async read(subreddit, page, priority) {
        const found = readBody(
          pageShape,
          await installations.read(subreddit, "wikiPage", { page: wikiPageName(page) }, priority),
        );
        return found ? { text: found.content, revisionId: found.revisionId, revisedBy: found.author } : undefined;
      },
      async write({ subreddit, page, text: content, reason, previous }, priority) {
        const edit = {
          page: wikiPageName(page),
          content,
          reason: truncate(reason, WIKI_REASON_LENGTH) ?? "",
          previous,
        };
        const outcome = await write(subreddit, "writeWikiPage", edit, priority).catch((error: unknown) => {
          // The SDK passes on only the status, which for too long a page is that of a missing permission.
          const isTooLong =
            error instanceof RedditError &&
            [403, 413].includes(error.status ?? 0) &&
            Buffer.byteLength(content) > LONG_PAGE_BYTES;
          throw isTooLong ? new RedditError("rejected", "The text would be larger than Reddit allows") : error;
        });
        return readBody(z.enum(["written", "conflict"]), outcome);
      },
      async restrictToModerators(subreddit, page, priority) {
        readBody(
          z.literal(MODERATORS_ONLY),
          await write(subreddit, "restrictWikiPage", { page: wikiPageName(page) }, priority),
        );
      },
    },
    flair: {
      async setOnPost({ subreddit, postId, ...choice }, priority) {
        await write(subreddit, "flairPost", { postId, ...flairOf(choice) }, priority);
      },
      async setOnUser({ subreddit, user, ...choice }, priority) {
        await write(subreddit, "flairUser", { username: user, ...flairOf(choice) }, priority);
      },
      postTemplates: async (subreddit, priority) =>
        readBody(templatesShape, await installations.read(subreddit, "postFlairTemplates", {}, priority)),
    },
    removalReasons: {
      list: async (subreddit, priority) =>
        readBody(reasonsShape, await installations.read(subreddit, "removalReasons", {}, priority)),
      async attach({ itemId: id, reasonId = "", note }, priority) {
        if (!reasonId && !note) return;
        const reason = { id, reasonId, modNote: truncate(note, REMOVAL_NOTE_LENGTH) };
        await write(await reader.subredditOf(id, priority), "attachReason", reason, priority);
      },
    },
  };
}
