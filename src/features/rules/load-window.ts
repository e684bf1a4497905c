import { ITEMS_PER_REQUEST, type Item } from "../../reddit/reddit.ts";
import { counting } from "../../text/counting.ts";
import type { Facts } from "./facts.ts";
import { filterAsync, passes } from "./filters/filter.ts";
import { describeSpan } from "./format/spans.ts";
import type { Window, WindowFilter, WindowRange } from "./format/window.ts";
import { join } from "./logic.ts";

interface LoadedWindow {
  /** Newest first. */
  activities: Item[];
  /** The same before the window's `post` filters. */
  unfiltered: Item[];
  /** For templates: `100 Items`, or the time that they span. */
  label: string;
}

/**
 * Takes a window from the author's one history, read only as deep as it takes. A rule's `lookAt` counts where the
 * window has no `fetch`. With `itemFirst`, the item is in the window however old it is.
 */
export async function loadWindow(
  window: Window,
  facts: Facts,
  lookAt?: Window["kind"],
  itemFirst = false,
): Promise<LoadedWindow> {
  let unfiltered: Item[] | undefined;
  for (let pages = 1; !unfiltered; pages++)
    unfiltered = await selectFrom(pages, { ...window, kind: window.kind ?? lookAt }, facts, itemFirst);
  let activities = unfiltered;
  for (const criteria of window.post ?? []) activities = await applyFilter(activities, criteria, facts);
  const times = activities.map(({ createdAt }) => createdAt.getTime());
  const spanned = window.durationMs && times.length > 1;
  return {
    activities,
    unfiltered,
    label: spanned ? describeSpan(Math.max(...times) - Math.min(...times)) : counting(times.length, "Item"),
  };
}

/** Undefined if the window reaches further. */
async function selectFrom(
  pages: number,
  window: Window,
  facts: Facts,
  itemFirst: boolean,
): Promise<Item[] | undefined> {
  const { activities: history, complete } = await facts.history(pages);
  const first: Item | undefined = itemFirst ? facts.item : undefined;
  const activities = first ? [first, ...history.filter(({ id }) => id !== first.id)] : history;
  const { kind = "both", pre, topWithinMs, satisfyOn = "any" } = window;
  const isWithin = (activity: Item, ms: number): boolean => activity === first || +facts.now - +activity.createdAt < ms;
  const reachesPast = (ms: number): boolean => complete || activities.some((activity) => !isWithin(activity, ms));
  const limits = (list: Item[], { count, durationMs }: WindowRange): { kept: Item[]; reached: boolean }[] => [
    ...(count ? [{ kept: list.slice(0, count), reached: list.length >= count }] : []),
    ...(durationMs
      ? [{ kept: list.filter((activity) => isWithin(activity, durationMs)), reached: reachesPast(durationMs) }]
      : []),
  ];

  let candidates = activities.filter((activity) => kind === "both" || activity.kind === kind);
  let exhausted = complete;
  if (topWithinMs) {
    if (!reachesPast(topWithinMs)) return undefined;
    candidates = candidates
      .filter((activity) => isWithin(activity, topWithinMs))
      .sort((a, b) => (b.score ?? 0) - (a.score ?? 0));
    exhausted = true;
  }
  if (pre) {
    const [max] = limits(candidates, pre.max);
    // ContextMod stops at the end of the page on which it reaches `max`.
    const last = pre.max.count ?? (max?.kept.length ?? 0) + 1;
    const end = Math.ceil(last / ITEMS_PER_REQUEST) * ITEMS_PER_REQUEST;
    exhausted ||= candidates.length >= end;
    candidates = await applyFilter(candidates.slice(0, end), pre, facts);
  }
  const bounds = limits(candidates, window);

  if (!exhausted && !bounds[satisfyOn === "any" ? "some" : "every"](({ reached }) => reached)) return undefined;
  // The first limit that is met ends an `any` window, and the last an `all` window.
  const sets = bounds.map(({ kept }) => new Set(kept));
  return candidates.filter((activity) => sets[satisfyOn === "any" ? "every" : "some"]((kept) => kept.has(activity)));
}

export function applyFilter(activities: readonly Item[], criteria: WindowFilter, facts: Facts): Promise<Item[]> {
  return filterAsync(activities, (activity) => {
    // As in ContextMod, a post is held against `commentState` where there is no `submissionState`.
    const ofPost = activity.kind === "post" ? criteria.submissionState : undefined;
    const state = ofPost ?? criteria.commentState ?? criteria.activityState;
    return join("AND", [criteria.subreddits, state], (filter) => filter && passes(filter, activity, facts));
  });
}
