import type { z } from "zod";
import { truncate } from "../../text/shorten.ts";
import { readAll, readBody, readPage } from "../answers.ts";
import { inBatches } from "../batches.ts";
import { Budget } from "../budget.ts";
import { itemLinkOf } from "../item-link.ts";
import { ITEMS_PER_REQUEST, type Item, type Page, type PageRequest, REPORT_LENGTH, type Reddit } from "../reddit.ts";
import { isRefusal } from "../reddit-error.ts";
import { Connection, type Parameters, type RedditConfig } from "./connection.ts";
import { flairApi } from "./flair-api.ts";
import { modmailApi } from "./modmail-api.ts";
import { createdNoteShape, notesShape } from "./note-shapes.ts";
import { pathOf, segment } from "./parameters.ts";
import { peopleApi } from "./people-api.ts";
import { postsApi } from "./posts-api.ts";
import { removalReasonsApi } from "./removal-reasons-api.ts";
import { createdCommentShape, itemShape, moderatorsShape, modLogShape, subredditShape } from "./shapes.ts";
import { wikiApi } from "./wiki-api.ts";

const LARGEST_MOD_LOG_PAGE = 500;

/** Reddit through its public Data API. */
export function connectDataApi(config: RedditConfig, budget: Budget = new Budget()): Reddit {
  const connection = new Connection(config, budget);

  const page = <Entry extends { id: string }>(
    shape: z.ZodType<Entry>,
    path: string,
    { from, priority }: PageRequest,
    parameters: Parameters = {},
  ): Promise<Page<Entry>> =>
    readPage(shape, from, (after) =>
      connection.get(path, { limit: ITEMS_PER_REQUEST, ...parameters, after }, priority),
    );

  const reddit: Reddit = {
    lacks: [],
    forAction: () => reddit,

    botName: () => connection.botName("intake"),
    moderators: async (subreddit, priority) =>
      readBody(moderatorsShape, await connection.get(`${pathOf(subreddit)}/about/moderators`, {}, priority)),
    subredditFacts: (names, priority) =>
      inBatches(names, ITEMS_PER_REQUEST, async (batch) =>
        readAll(subredditShape, await connection.get("api/info", { sr_name: batch.join(",") }, priority)),
      ),

    newPosts: async (subreddits, request) => page<Item>(itemShape, `${pathOf(...subreddits)}/new`, request),
    newComments: async (subreddits, request) => page<Item>(itemShape, `${pathOf(...subreddits)}/comments`, request),
    async modLog(subreddits, request) {
      const readingFarBack = request.from !== undefined || request.priority === "backfill";
      const limit = readingFarBack ? LARGEST_MOD_LOG_PAGE : ITEMS_PER_REQUEST;
      return page(modLogShape, `${pathOf(...subreddits)}/about/log`, request, { limit });
    },
    modQueue: async (subreddits, request) => page<Item>(itemShape, `${pathOf(...subreddits)}/about/modqueue`, request),
    edited: async (subreddits, request) => page<Item>(itemShape, `${pathOf(...subreddits)}/about/edited`, request),
    history: async (author, request) =>
      page<Item>(itemShape, `user/${segment(author)}/overview`, request, { sort: "new" }),
    current: (itemIds, priority) =>
      inBatches(itemIds, ITEMS_PER_REQUEST, async (batch) =>
        readAll(itemShape, await connection.get("api/info", { id: batch.join(",") }, priority)),
      ),
    async sharedItemId(sharePath, priority) {
      const location = await connection.locate(sharePath.slice(1), priority).catch((error: unknown) => {
        if (!isRefusal(error)) throw error;
      });
      const link = location ? itemLinkOf(location) : undefined;
      return link && "itemId" in link ? link.itemId : undefined;
    },
    async notes(subreddit, user, priority) {
      const query = { subreddit, user, filter: "NOTE", limit: ITEMS_PER_REQUEST };
      return readBody(notesShape, await connection.get("api/mod/notes", query, priority));
    },

    async approve(id, priority) {
      await connection.post("api/approve", { id }, priority);
    },
    async remove(id, priority, { spam = false } = {}) {
      await connection.post("api/remove", { id, spam }, priority);
    },
    async report(id, reason, priority) {
      const text = truncate(reason, REPORT_LENGTH);
      // To Reddit these two reasons mean that the text is in another field.
      const fields =
        text === "other" || text === "site_reason_selected"
          ? { reason: "other", other_reason: text }
          : { reason: text };
      await connection.post("api/report", { thing_id: id, ...fields }, priority);
    },
    async addNote({ subreddit, user, text, label, itemId }, priority) {
      const form = { subreddit, user, note: text, label, reddit_id: itemId };
      readBody(createdNoteShape, await connection.post("api/mod/notes", form, priority));
    },
    async setLocked(id, locked, priority) {
      await connection.post(locked ? "api/lock" : "api/unlock", { id }, priority);
    },
    async setReportsIgnored(id, ignored, priority) {
      await connection.post(ignored ? "api/ignore_reports" : "api/unignore_reports", { id }, priority);
    },
    comment: async (parentId, text, priority) =>
      createdCommentShape.safeParse(await connection.post("api/comment", { thing_id: parentId, text }, priority)).data,
    async editComment(id, text, priority) {
      await connection.post("api/editusertext", { thing_id: id, text }, priority);
    },
    async deleteOwn(id, priority) {
      await connection.post("api/del", { id }, priority);
    },
    async pinComment(id, priority) {
      await connection.post("api/distinguish", { id, how: "yes", sticky: true }, priority);
    },
    async distinguishComment(id, priority) {
      await connection.post("api/distinguish", { id, how: "yes" }, priority);
    },

    modmail: modmailApi(connection),
    wiki: wikiApi(connection),
    people: peopleApi(connection),
    posts: postsApi(connection),
    flair: flairApi(connection),
    removalReasons: removalReasonsApi(connection),

    budget: () => budget.status(),
    close: () => connection.close(),
  };
  return reddit;
}
