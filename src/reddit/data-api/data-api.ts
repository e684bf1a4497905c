import type { z } from "zod";
import { Budget } from "../budget.ts";
import { itemLinkOf } from "../item-link.ts";
import {
  type CurrentItem,
  ITEMS_PER_REQUEST,
  type Item,
  type Page,
  type PageRequest,
  REPORT_LENGTH,
  type Reddit,
} from "../reddit.ts";
import { isRefusal } from "../reddit-error.ts";
import { Connection, type Parameters, type RedditConfig } from "./connection.ts";
import { readBody, readListing, readPage } from "./listing.ts";
import { modmailApi } from "./modmail-api.ts";
import {
  accountShape,
  createdCommentShape,
  createdNoteShape,
  itemShape,
  moderatorsShape,
  modLogShape,
  notesShape,
} from "./shapes.ts";

const LARGEST_MOD_LOG_PAGE = 500;

/** Reddit through its public Data API. */
export function connectDataApi(config: RedditConfig): Reddit {
  const budget = new Budget();
  const connection = new Connection(config, budget);
  let botName: string | undefined;

  const page = <Entry extends { id: string }>(
    shape: z.ZodType<Entry>,
    path: string,
    { from, priority }: PageRequest,
    parameters: Parameters = {},
  ): Promise<Page<Entry>> =>
    readPage(shape, from, (after) =>
      connection.call("get", path, { limit: ITEMS_PER_REQUEST, ...parameters, after }, priority),
    );

  return {
    async botName() {
      if (!botName) {
        botName = readBody(accountShape, await connection.call("get", "api/v1/me", {}, "intake")).name;
        connection.identifyAs(botName);
      }
      return botName;
    },
    moderators: async (subreddit, priority) =>
      readBody(moderatorsShape, await connection.call("get", `${pathOf([subreddit])}/about/moderators`, {}, priority)),

    newPosts: (subreddits, request) => page<Item>(itemShape, `${pathOf(subreddits)}/new`, request),
    newComments: (subreddits, request) => page<Item>(itemShape, `${pathOf(subreddits)}/comments`, request),
    modLog(subreddits, request) {
      const readingFarBack = request.from !== undefined || request.priority === "backfill";
      const limit = readingFarBack ? LARGEST_MOD_LOG_PAGE : ITEMS_PER_REQUEST;
      return page(modLogShape, `${pathOf(subreddits)}/about/log`, request, { limit });
    },
    history: (author, request) =>
      page<Item>(itemShape, `user/${encodeURIComponent(author)}/overview`, request, { sort: "new" }),
    async current(itemIds, priority) {
      const items: CurrentItem[] = [];
      for (let start = 0; start < itemIds.length; start += ITEMS_PER_REQUEST) {
        const id = itemIds.slice(start, start + ITEMS_PER_REQUEST).join(",");
        items.push(...readListing(itemShape, await connection.call("get", "api/info", { id }, priority)).entries);
      }
      return items;
    },
    async sharedItemId(sharePath, priority) {
      const location = await connection.locate(sharePath.slice(1), priority).catch((error: unknown) => {
        if (!isRefusal(error)) throw error;
      });
      const link = location ? itemLinkOf(location) : undefined;
      return link && "itemId" in link ? link.itemId : undefined;
    },
    async notes(subreddit, user, priority) {
      const query = { subreddit, user, filter: "NOTE", limit: ITEMS_PER_REQUEST };
      return readBody(notesShape, await connection.call("get", "api/mod/notes", query, priority));
    },

    async approve(id, priority) {
      await connection.call("post", "api/approve", { id }, priority);
    },
    async remove(id, priority) {
      await connection.call("post", "api/remove", { id, spam: false }, priority);
    },
    async report(id, reason, priority) {
      await connection.call("post", "api/report", { thing_id: id, reason: reason.slice(0, REPORT_LENGTH) }, priority);
    },
    async addNote({ subreddit, user, text, label, itemId }, priority) {
      const form = { subreddit, user, note: text, label, reddit_id: itemId };
      readBody(createdNoteShape, await connection.call("post", "api/mod/notes", form, priority));
    },
    async setLocked(id, locked, priority) {
      await connection.call("post", locked ? "api/lock" : "api/unlock", { id }, priority);
    },
    comment: async (parentId, text, priority) =>
      createdCommentShape.safeParse(
        await connection.call("post", "api/comment", { thing_id: parentId, text }, priority),
      ).data,
    async editComment(id, text, priority) {
      await connection.call("post", "api/editusertext", { thing_id: id, text }, priority);
    },
    async pinComment(id, priority) {
      await connection.call("post", "api/distinguish", { id, how: "yes", sticky: true }, priority);
    },

    modmail: modmailApi(connection),

    budget: () => budget.status(),
    close: () => connection.close(),
  };
}

function pathOf(subreddits: readonly string[]): string {
  return `r/${subreddits.map(encodeURIComponent).join("+")}`;
}
