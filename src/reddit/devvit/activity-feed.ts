import { z } from "zod";
import { parseJson } from "../../text/parse-json.ts";
import type { Activity, ActivityFeed } from "../activity.ts";
import { readBody, readListing } from "../answers.ts";
import { CLOCK_DIFFERENCE_MS, type Item } from "../reddit.ts";
import { bookmarkIn } from "./combined-listing.ts";
import type { Installations } from "./installations.ts";
import { type ItemReader, sightingsIn } from "./item-reader.ts";
import { newestFirst, readThread } from "./listings.ts";
import { modLogShape } from "./shapes.ts";

/** Turns for each subreddit in a round. What is over one is left to clicks and actions. */
const TURNS_PER_SUBREDDIT = 1.25;

const cursorShape = z.object({ log: z.string(), upTo: z.int(), skipped: z.array(z.tuple([z.int(), z.number()])) });
const answerShape = z.object({
  cursor: cursorShape,
  entries: z.array(z.object({ kind: z.string(), id: z.string().optional(), at: z.number() })),
  things: z.unknown(),
  log: z.unknown().optional(),
  more: z.boolean(),
  gap: z.enum(["wiped", "passed"]).optional(),
});

export function activityFeed(installations: Installations, reader: ItemReader, gapMs: number): ActivityFeed {
  // Another app has another log.
  const storedShape = z.object({ app: z.literal(installations.app), cursor: cursorShape });
  return {
    roundMs: (subreddits) => subreddits * TURNS_PER_SUBREDDIT * gapMs,
    isDown: (subreddit) => installations.isDown(subreddit),
    thread: (subreddit, postId, priority) => readThread(installations, reader, { subreddit, postId }, priority),
    async read(subreddit, { cursor: stored = "", since, withLog }): Promise<Activity> {
      const readAt = new Date();
      const from = storedShape.safeParse(parseJson(stored)).data?.cursor;
      const input = { cursor: from, since: +since - CLOCK_DIFFERENCE_MS, withLog };
      const answer = readBody(answerShape, await installations.read(subreddit, "activity", input, "activity"));
      const { cursor, entries, more, gap } = answer;
      const timesOf = (...kinds: string[]): Map<string, Date> =>
        new Map(entries.flatMap(({ kind, id, at }) => (id && kinds.includes(kind) ? [[id, new Date(at)]] : [])));
      const [listable, deleted] = [timesOf("created", "moderated"), timesOf("deleted")];

      const log = answer.log === undefined ? undefined : readListing(modLogShape, answer.log);
      const reading = { servedBy: subreddit, readAt, priority: "intake" as const, log: log?.entries };
      const page = await reader.completePage(sightingsIn(answer.things), { ...reading, editedAt: timesOf("edited") });
      // Within one second, only the order of the triggers tells which came first.
      const placeOf = ({ id }: Item): number => entries.findIndex((entry) => entry.id === id);
      const items = newestFirst(page.entries.toSorted((a, b) => placeOf(b) - placeOf(a))).map((item) =>
        // The item itself can lag behind its author's deleting it.
        deleted.has(item.id) ? { ...item, deleted: true } : item,
      );
      const hasArrived = ({ id, kind, deleted, removedBy }: Item): boolean =>
        listable.has(id) && !deleted && (kind === "comment" || removedBy === null);
      return {
        arrived: items.filter(hasArrived),
        changed: items.filter((item) => !hasArrived(item)),
        vanished: [...deleted.keys()].filter((id) => !items.some((item) => item.id === id)),
        unreadable: page.unreadable,
        log: log && { ...log, next: log.next && bookmarkIn(subreddit, log.next) },
        cursor: JSON.stringify({ app: installations.app, cursor }),
        more,
        gap,
      };
    },
  };
}
