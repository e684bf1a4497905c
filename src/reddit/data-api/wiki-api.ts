import { z } from "zod";
import { truncate } from "../../text/shorten.ts";
import { readBody } from "../answers.ts";
import { orNull, text } from "../fields.ts";
import { RedditError } from "../reddit-error.ts";
import { WIKI_REASON_LENGTH, type Wiki, type WikiPage, wikiPageName } from "../wiki.ts";
import type { Connection } from "./connection.ts";
import { pathOf } from "./parameters.ts";

const MODERATORS_ONLY = 2;

const pageShape: z.ZodType<WikiPage> = z
  .object({
    data: z.object({
      content_md: text,
      // A page that was created blank has no revision yet.
      revision_id: text.nullable(),
      revision_by: orNull(z.object({ data: z.object({ name: text }) })),
    }),
  })
  .transform(({ data }) => ({
    text: data.content_md,
    revisionId: data.revision_id ?? "",
    revisedBy: data.revision_by?.data.name ?? null,
  }));

const settingsShape = z.object({ data: z.object({ permlevel: z.literal(MODERATORS_ONLY) }) });

export function wikiApi(connection: Connection): Wiki {
  return {
    async read(subreddit, page, priority) {
      try {
        const path = `${pathOf(subreddit)}/wiki/${wikiPageName(page)}`;
        return readBody(pageShape, await connection.get(path, {}, priority));
      } catch (error) {
        if (hasCode(error, "PAGE_NOT_CREATED", "PAGE_NOT_FOUND")) return undefined;
        throw error;
      }
    },
    async write({ subreddit, page, text: content, reason, previous }, priority) {
      const form = { page: wikiPageName(page), content, reason: truncate(reason, WIKI_REASON_LENGTH), previous };
      try {
        await connection.post(`${pathOf(subreddit)}/api/wiki/edit`, form, priority);
        return "written";
      } catch (error) {
        if (hasCode(error, "EDIT_CONFLICT")) return "conflict";
        throw error;
      }
    },
    async restrictToModerators(subreddit, page, priority) {
      const path = `${pathOf(subreddit)}/wiki/settings/${wikiPageName(page)}`;
      const form = { permlevel: MODERATORS_ONLY, listed: true };
      readBody(settingsShape, await connection.post(path, form, priority));
    },
  };
}

function hasCode(error: unknown, ...codes: string[]): boolean {
  return error instanceof RedditError && codes.includes(error.code ?? "");
}
