import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "kysely";
import { DAY, SECOND } from "../../input/durations.ts";
import { subjectsFor } from "../../pipeline/judging/subject.ts";
import type { Db } from "../../store/db/db.ts";
import { actionsOf } from "./action-plans.ts";
import type { Rules } from "./format/load.ts";
import { RulesTally } from "./tally.ts";
import { tryRules } from "./try-rules.ts";

export interface Preview {
  /** The last day's items that still have their text. */
  stored: number;
  /** So many of the newest were reached in time. */
  covered: number;
  tally: RulesTally;
}

const TIME_LIMIT_MS = 5 * SECOND;
const MOST_ITEMS = 20_000;
/** Few, since their regular expressions share a thread with those of the rules in force. */
const ITEMS_AT_ONCE = 20;
/** By then AutoModerator has acted on an item, and nobody else. */
const ARRIVAL_MS = SECOND;

/** What the rules would have made of a subreddit's last day. It reads stored data only, and writes nothing. */
export async function previewRules(db: Db, botName: string, subreddit: string, rules: Rules): Promise<Preview> {
  const endsAt = Date.now() + TIME_LIMIT_MS;
  const items = await db
    .selectFrom("items")
    .select(["id", sql<number>`(count(*) over ())::int`.as("total")])
    .where((row) => row.and({ subredditKey: subreddit, deleted: false }))
    .where("createdAt", ">", new Date(Date.now() - DAY))
    .where("textSince", "is not", null)
    .orderBy("createdAt", "desc")
    .limit(MOST_ITEMS)
    .execute();
  const past = { db, botName, lacks: "Modroom has not stored" };
  const tryOn = async (ids: string[]) =>
    Promise.all(
      (await subjectsFor(db, botName, ids, { evenFromBeforeWatching: true })).map(async (subject) => {
        const now = new Date(+subject.item.createdAt + ARRIVAL_MS);
        return { item: subject.item, tried: await tryRules(rules, { ...subject, now }, past) };
      }),
    );

  const preview = { stored: items[0]?.total ?? 0, covered: 0, tally: new RulesTally() };
  const timeIsUp = sleep(endsAt - Date.now(), undefined, { ref: false });
  while (preview.covered < items.length && Date.now() < endsAt) {
    // One item goes first, so that a pattern which is slow on all of them is named before the time is up.
    const count = preview.covered === 0 ? 1 : ITEMS_AT_ONCE;
    const ids = items.slice(preview.covered, preview.covered + count).map(({ id }) => id);
    const results = await Promise.race([tryOn(ids), timeIsUp]);
    if (!results) break;
    for (const { item, tried } of results) preview.tally.add(item, tried);
    preview.covered += ids.length;
  }
  return preview;
}

/** Which of `remove` and `ban` the file can come to, whatever the items. */
export function harshActionsOf(rules: Rules): string[] {
  const live = ({ enable = true, dryRun }: { enable?: boolean; dryRun?: boolean }): boolean => enable && !dryRun;
  const checks = live(rules) ? rules.runs.filter(live).flatMap(({ checks }) => checks.filter(live)) : [];
  const kinds = checks.flatMap((check) => actionsOf(check, rules).filter(live)).map(({ kind }) => kind);
  return ["remove", "ban"].filter((kind) => kinds.includes(kind));
}
