import { randomUUID } from "node:crypto";
import { LRUCache } from "lru-cache";
import { z } from "zod";
import type { InputOf, OperationName } from "../../../connector/src/operations/all-operations.ts";
import { REDDIT_SITE } from "../../text/reddit-site.ts";
import { truncate } from "../../text/shorten.ts";
import { readBody } from "../answers.ts";
import { inBatches } from "../batches.ts";
import { type Capability, describeLack, WITHOUT } from "../capabilities.ts";
import { flag, fullname, lenientArray, text } from "../fields.ts";
import { ITEMS_PER_REQUEST, type Priority, REPORT_LENGTH, type Reddit } from "../reddit.ts";
import { RedditError } from "../reddit-error.ts";
import { activityFeed } from "./activity-feed.ts";
import type { ConnectorConfig } from "./gateway.ts";
import { type ConnectorOptions, Installations, type Write } from "./installations.ts";
import { ItemReader } from "./item-reader.ts";
import { listings, USER_NAME } from "./listings.ts";
import { modmailApi } from "./modmail-api.ts";
import { peopleApi, readNotes } from "./people-api.ts";
import { postsApi } from "./posts-api.ts";
import { subredditApi } from "./subreddit-api.ts";

/** Reddit publishes no limit on what an app asks of it. This is ours for ten minutes, for all but intake. */
const CALLS_PER_WINDOW = 3000;
const SUBREDDITS_PER_CALL = 25;

const moderatorsShape = z.array(z.object({ username: text, permissions: z.array(text) }));
const madeShape = z.object({ commentId: fullname, postId: fullname });
const factsShape = lenientArray(z.object({ name: text, isNsfw: flag, isQuarantined: flag }));

/** Reddit through the team's own Devvit app, whose source is in connector/. */
export function connectDevvit(config: ConnectorConfig, options: ConnectorOptions): Reddit {
  const { budget, gapMs } = options;
  budget.setOwnLimit(CALLS_PER_WINDOW);
  const installations = new Installations(config, options);
  const reader = new ItemReader(installations);
  const conversationOwners = new LRUCache<string, string>({ max: 5000 });

  function writingWith(write: Write): Reddit {
    const onItem = async <Name extends OperationName>(
      operation: Name,
      input: InputOf<Name> & { id: string },
      priority: Priority,
    ): Promise<void> => {
      await write(await reader.subredditOf(input.id, priority), operation, input, priority);
    };
    return {
      lacks: Object.keys(WITHOUT) as Capability[],
      activity: activityFeed(installations, reader, gapMs),
      forAction: (actionId) => writingWith(installations.writer(() => actionId)),

      botName: () => installations.greet("intake").then(() => config.app),
      async moderators(subreddit, priority) {
        const moderators = readBody(moderatorsShape, await installations.read(subreddit, "moderators", {}, priority));
        return moderators.map(({ username: name, permissions }) => ({ name, permissions }));
      },
      subredditFacts: (all, priority) =>
        inBatches(
          all.filter((name) => USER_NAME.test(name)),
          SUBREDDITS_PER_CALL,
          async (names) => {
            const found = readBody(
              factsShape,
              (await installations.readAnywhere("subreddits", { names }, priority)).value,
            );
            return found.map(({ name, isNsfw: nsfw, isQuarantined: quarantined }) => ({ name, nsfw, quarantined }));
          },
        ),

      ...listings(installations, reader),
      current: (itemIds, priority) => reader.current(itemIds, priority),
      sharedItemId: () => Promise.reject(new RedditError("rejected", describeLack("share links"))),
      notes: (subreddit, user, priority) =>
        readNotes(installations, { subreddit, user, limit: ITEMS_PER_REQUEST }, priority),

      approve: (id, priority) => onItem("approve", { id }, priority),
      remove: (id, priority, { spam = false } = {}) => onItem("remove", { id, spam }, priority),
      report(id, reason, priority) {
        // To Reddit these two reasons mean that the text is in a field that the SDK cannot fill.
        const text = (truncate(reason, REPORT_LENGTH) ?? "").replace(/^(other|site_reason_selected)$/, "$1.");
        return onItem("report", { id, reason: text }, priority);
      },
      setReportsIgnored: (id, ignored, priority) => onItem("setReportsIgnored", { id, ignored }, priority),
      async addNote({ subreddit, user, text: note, label, itemId: redditId }, priority) {
        await write(subreddit, "addNote", { user, note, label, redditId }, priority);
      },
      setLocked: (id, locked, priority) => onItem("setLocked", { id, locked }, priority),
      async comment(id, text, priority) {
        const subreddit = await reader.subredditOf(id, priority);
        const { commentId, postId } = readBody(
          madeShape,
          await write(subreddit, "comment", { id, text }, priority).catch(inDoubtIfLimited),
        );
        reader.remember(commentId, subreddit);
        const path = `/r/${subreddit}/comments/${postId.slice(3)}/_/${commentId.slice(3)}/`;
        return { id: commentId, permalink: REDDIT_SITE + path };
      },
      editComment: (id, text, priority) => onItem("edit", { id, text }, priority),
      pinComment: (id, priority) => onItem("distinguish", { id, sticky: true }, priority),
      distinguishComment: (id, priority) => onItem("distinguish", { id, sticky: false }, priority),
      deleteOwn: (id, priority) => onItem("deleteOwn", { id }, priority),

      modmail: modmailApi(installations, write, conversationOwners),
      people: peopleApi(installations, write),
      posts: postsApi(installations, reader, write),
      ...subredditApi(installations, reader, write),

      budget: () => budget.status(),
      close: () => installations.close(),
    };
  }

  return writingWith(installations.writer(randomUUID));
}

/** Reddit can complain of its limit and make the comment all the same, and the SDK passes on only the complaint. */
function inDoubtIfLimited(error: unknown): never {
  if (!(error instanceof RedditError && error.code === "RATELIMIT")) throw error;
  throw Object.assign(new RedditError("unavailable", error.message, error.retryAfterMs), { code: error.code });
}
