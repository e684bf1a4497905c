import type { RecordedRequest } from "../../sandbox/reddit/server.ts";
import type { Sandboxes } from "../../sandbox/sandboxes.ts";
import { MINUTE } from "../../src/input/durations.ts";
import { spread } from "../figures.ts";
import type { Rig } from "../rig.ts";
import { PLANTS, type Plant, type Traffic } from "./traffic.ts";

export const WINDOW_MS = 10 * MINUTE;

export async function reportCoverage(rig: Rig, { written }: Traffic): Promise<void> {
  const fresh = "items join subreddits on key = subreddit_key where listed and created_at >= watched_since";
  const stored = await rig.value(`select count(*) from ${fresh}`);
  const unjudged = await rig.value(
    `select count(*) from ${fresh} and not exists (select from measurements where item_id = id and check_name in ('score', 'repeats'))`,
  );
  const repeats = "from measurements where check_name = 'repeats'";
  const full = await rig.value(`select round(100 * avg((measured->>'basis' = 'full')::int), 1) ${repeats}`);
  console.log(
    `Missed: ${written.posts + written.comments - stored}; stored but not judged: ${unjudged}; repeats counted on a fetched history: ${full}%`,
  );
}

/** An edit that came before the item's first reading is stored with it, and has no delay. */
export async function reportEdits(rig: Rig, { edits }: Traffic, { reddit }: Sandboxes): Promise<void> {
  for (const listed of [true, false]) {
    const ofKind = edits.filter((edit) => edit.listed === listed);
    const delays: number[] = [];
    for (const { itemId, at } of ofKind) {
      // In characters, as Postgres counts.
      const { length } = [...reddit.site.thing(itemId).body];
      const seenAt = await rig.value(
        `select coalesce(extract(epoch from revised_at) * 1000, ${at}) from items where id = '${itemId}' and length(body) = ${length}`,
      );
      if (seenAt) delays.push(Math.round(seenAt - at));
    }
    const kind = listed ? "that Reddit lists" : "in the first three minutes, unlisted";
    console.log(`Edits ${kind}: ${delays.length} of ${ofKind.length} seen, after ${spread(delays)}`);
  }
}

export function reportRequests(who: string, requests: RecordedRequest[], posts: number, comments: number): void {
  const count = (pattern: RegExp): number => requests.filter(({ path }) => pattern.test(path)).length;
  const listings = count(/^\/r\/.*\/(new|comments)$/);
  const least = Math.ceil(posts / 100) + Math.ceil(comments / 100);
  const refused = requests.filter(({ status }) => status === 429).length;
  console.log(
    `${who}: ${requests.length} requests, ${(requests.length / (posts + comments)).toFixed(3)} per item, ${refused} answered with 429`,
  );
  console.log(
    `  Post and comment listings: ${listings}, ${(listings / least).toFixed(2)} times the least possible (${least})`,
  );
  console.log(
    `  Histories: ${count(/overview$/)}; mod log: ${count(/about\/log$/)}; mod queue: ${count(/modqueue$/)}; edits: ${count(/edited$/)}; refreshes: ${count(/api\/info/)}; accounts: ${count(/user_data|user\/\w+\/about$/)}; modmail: ${count(/conversations/)}; mod notes: ${count(/mod\/notes/)}`,
  );
}

export function delaysOf(plants: Plant[], caughtAt: Map<string, number>): number[] {
  return plants.flatMap(({ author, writtenAt }) =>
    caughtAt.has(author) ? (caughtAt.get(author) ?? 0) - writtenAt : [],
  );
}

export function reportPlants(plants: Plant[], caughtAt: Map<string, number>): void {
  for (const kind of new Set(plants.map(({ kind }) => kind))) {
    const ofKind = plants.filter((plant) => plant.kind === kind);
    const delays = delaysOf(ofKind, caughtAt);
    console.log(
      `  Caught ${delays.length} of ${ofKind.length} with ${PLANTS[kind]}${delays.length > 0 ? `: ${spread(delays)}` : ""}`,
    );
  }
}

/** Fewer authors are strangers as a run goes on, which leaves more requests for each. */
export function reportYoungByWindow(plants: Plant[], caughtAt: Map<string, number>, from: number): void {
  const windowOf = ({ writtenAt }: Plant): number => Math.floor((writtenAt - from) / WINDOW_MS);
  for (const kind of ["youngLinked", "youngUnlinked"] as const) {
    const young = plants.filter((plant) => plant.kind === kind);
    const shares = [...new Set(young.map(windowOf))].map((window) => {
      const within = young.filter((plant) => windowOf(plant) === window);
      return `${delaysOf(within, caughtAt).length} of ${within.length}`;
    });
    console.log(`  Caught with ${PLANTS[kind]}, in each ten minutes: ${shares.join(", ")}`);
  }
}

export async function reportRulesAndMail(rig: Rig, { mail }: Traffic, cardedAt: Map<string, number>): Promise<void> {
  const waiting = await rig.value(
    "select count(*) from pgboss.job where name in ('rules', 'rules-screen') and state <= 'active'",
  );
  console.log(`  Through the rules: ${await rig.value("select count(*) from rule_runs")}; jobs waiting: ${waiting}`);
  // An item that was turned away for want of requests has been through the rules too, without those that need a history.
  const posts = "items where kind = 'post' and listed and created_at > now() - interval '10 hours'";
  const withHistory = await rig.value(`select count(*) from ${posts} and exists (select from author_histories
    where author_key = lower(author) and fetched_at > created_at - interval '10 seconds')`);
  console.log(
    `  Posts whose rules had their author's history: at most ${withHistory} of ${await rig.value(`select count(*) from ${posts}`)}`,
  );
  reportMail([...mail], cardedAt);
}

export function reportMail(mail: [subject: string, at: number][], cardedAt: Map<string, number>): void {
  const delays = mail.flatMap(([subject, at]) => (cardedAt.get(subject) ?? Number.NaN) - at || []);
  console.log(`  Modmail: ${delays.length} of ${mail.length} with a card, after ${spread(delays)}`);
}
