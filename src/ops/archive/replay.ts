import { sql } from "kysely";
import { campaigns } from "../../features/campaigns/index.ts";
import { score, scoreCheckOnThePast } from "../../features/score/index.ts";
import { DAY } from "../../input/durations.ts";
import type { Feature } from "../../pipeline/feature.ts";
import type { Item } from "../../reddit/reddit.ts";
import { storeItems } from "../../store/items/stored-items.ts";
import { ageing } from "./ageing.ts";
import { type Judge, judgeBatch } from "./judge-batch.ts";
import type { OfflineServices } from "./setting-up.ts";
import { inOrderOfTime } from "./staging.ts";
import { type Arrival, arrivalsOf, scheduleVerdicts } from "./timeline.ts";

export interface Coverage {
  /** In the chosen subreddits. */
  items: number;
  /** Those of them that are neither deleted nor by someone exempt. */
  judged: number;
  /** The spans of 24 hours, counted from the first item, that hold any. */
  days: number;
  first?: Date;
  last?: Date;
}

const ITEMS_AT_ONCE = 1000;

/** The features that flag an item by what is stored. The others act through jobs, which need Reddit. */
export function replayable(features: readonly Feature[]): Feature[] {
  return features.flatMap((feature) => {
    // Its response to a removal only redraws earlier cards.
    if (feature === score) return { name: score.name, check: scoreCheckOnThePast };
    if (feature === campaigns) return feature;
    // Beside a check, `onNewItems` would only catch up with a mod log that was ahead of the items, as it never is here.
    return feature.check ? { ...feature, onNewItems: undefined } : [];
  });
}

/** Takes the staged items through the checks in order of time. `watched` has the keys of the subreddits to judge. */
export async function replay(
  services: OfflineServices,
  { watched, also, onItems }: { watched: ReadonlySet<string>; also?: Judge; onItems(count: number): void },
): Promise<Coverage> {
  const { store } = services;
  const coverage: Coverage = { items: 0, judged: 0, days: 0 };
  const age = await ageing(services);
  let latest: Arrival | undefined;
  let stored = 0;
  let analyseAt = ITEMS_AT_ONCE * 2;

  async function storeNext(batches: AsyncIterator<Item[]>): Promise<Arrival[] | undefined> {
    const { done, value: items } = await batches.next();
    if (done) return undefined;
    const arrivals = arrivalsOf(items, latest);
    latest = arrivals.at(-1);
    await storeItems(store, items.toReversed(), { listed: true });
    await scheduleVerdicts(store.db, arrivals);
    stored += items.length;
    // Or Postgres would go on planning for tables that are nearly empty.
    if (stored >= analyseAt) {
      await sql`analyze`.execute(store.db);
      analyseAt *= 2;
    }
    return arrivals;
  }

  async function judge(arrivals: Arrival[]): Promise<void> {
    coverage.judged += await judgeBatch(services, arrivals, also);
    for (const { item } of arrivals) if (watched.has(item.subreddit.toLowerCase())) cover(coverage, item.createdAt);
    await age(arrivals);
    onItems(arrivals.length);
  }

  await inOrderOfTime(store.db, ITEMS_AT_ONCE, async (sorted) => {
    const batches = sorted[Symbol.asyncIterator]();
    // Postgres stores the next batch while this one is judged.
    for (let arrivals = await storeNext(batches); arrivals; )
      [arrivals] = await Promise.all([storeNext(batches), judge(arrivals)]);
  });
  return coverage;
}

function cover(coverage: Coverage, time: Date): void {
  const { first = time, last } = coverage;
  const dayOf = (moment: Date): number => Math.floor((+moment - +first) / DAY);
  if (!last || dayOf(time) > dayOf(last)) coverage.days++;
  Object.assign(coverage, { items: coverage.items + 1, first, last: time });
}
