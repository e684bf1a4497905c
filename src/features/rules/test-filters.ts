import type { Item } from "../../reddit/reddit.ts";
import type { Facts } from "./facts.ts";
import { type Filter, type NamedCriteria, passes, resolve } from "./filters/filter.ts";
import type { FilterDefaults } from "./format/config.ts";
import type { Rules } from "./format/load.ts";
import type { Filters } from "./format/runnable.ts";
import { type Evaluation, join } from "./logic.ts";

/** `itemIs` goes first, as it seldom costs a request. */
const FILTER_KEYS = ["itemIs", "authorIs"] as const;

/** Whether the filters of a run, a check, a rule or an action let the item through. */
export async function testFilters(
  own: Filters,
  { named }: Rules,
  facts: Facts,
  defaults?: FilterDefaults,
): Promise<Evaluation> {
  const filters = FILTER_KEYS.flatMap((key) => {
    const filter = withDefault(own[key], defaults?.[key], defaults?.[`${key}Behavior`], named[key]);
    return filter ? [{ key, filter }] : [];
  });
  return join("AND", filters, async ({ key, filter }) => {
    const { holds, found } = await passes(filter, facts.item, facts, named[key]);
    return { holds, found: `${key} ${holds ? "passes" : "does not pass"}${found && ` (${found})`}` };
  });
}

/** ContextMod's merge: one filter with the entries of both, less the default's that test a property again. */
function withDefault(
  own: Filter<Item> | undefined,
  fallback: Filter<Item> | undefined,
  behaviour: "merge" | "replace" | undefined,
  named: NamedCriteria<Item>,
): Filter<Item> | undefined {
  if (!own || !fallback) return own ?? fallback;
  if (behaviour === "replace") return own.include.length + own.exclude.length > 0 ? own : fallback;
  const keysOf = (entry: Filter<Item>["include"][number]): string[] => resolve(entry, named).map(([key]) => key);
  const merged = (list: "include" | "exclude"): Filter<Item>["include"] => {
    const tested = new Set(own[list].flatMap(keysOf));
    return [...own[list], ...fallback[list].filter((entry) => !keysOf(entry).some((key) => tested.has(key)))];
  };
  return {
    include: merged("include"),
    exclude: merged("exclude"),
    excludeCondition: own.excludeCondition ?? fallback.excludeCondition,
  };
}
