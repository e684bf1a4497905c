import type { HistoryItem } from "../../store/items/author-history.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { type Copy, findRuns, type Likeness } from "./counting.ts";
import type { RepeatsMeasurement } from "./response.ts";
import type { RepeatsSettings } from "./settings.ts";
import { countBeyondConversation } from "./sparing.ts";

export interface Measured {
  run: Copy<HistoryItem>[];
  /** The run that the item is part of. */
  own: Copy<HistoryItem>[];
  counts: Pick<RepeatsMeasurement, "own" | "spared" | "plain"> & { count: number };
}

/** What the automatic check counts in a history. */
export function measureRepeats(
  history: readonly HistoryItem[],
  item: StoredItem,
  values: RepeatsSettings,
  disguised: ReadonlyMap<string, Likeness>,
): Measured {
  const { longest: run, own } = findRuns(history, item, values, disguised);
  const count = run.length;
  const undisguised = disguised.size > 0 ? findRuns(history, item, values) : undefined;
  const plain = undisguised?.[values.useItemAsReference ? "own" : "longest"].length ?? count;
  // A run of some other text is not the item's to excuse.
  const spared = count > 1 && (values.useItemAsReference || run === own) ? countBeyondConversation(run, item) : count;
  const less = Object.entries({ own: own.length, spared, plain }).filter(([, value]) => value < count);
  return { run, own, counts: { count, ...Object.fromEntries(less) } };
}
