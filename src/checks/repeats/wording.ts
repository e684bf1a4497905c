import type { Line } from "../../chat/card.ts";
import { type Comparison, comparison, meets } from "../../input/comparison.ts";
import { roughDuration } from "../../input/durations.ts";
import type { HistoryItem } from "../../items/author-history.ts";
import { counting } from "../../text/counting.ts";
import type { Copy } from "./counting.ts";

export function describeCount(count: number, threshold: Comparison): string {
  const verdict = meets(count, threshold) ? "met" : "not met";
  return `${counting(count, "repeat")} found (threshold ${comparison.format(threshold)}: ${verdict})`;
}

/** Ages are counted from the item, so they stay true for as long as the card is in the channel. */
export function listCopies(run: readonly Copy<HistoryItem>[], item: HistoryItem, most: number): Line[] {
  const others = run.filter(({ activity }) => activity.id !== item.id);
  const lines = others.slice(0, most).map(({ activity, sameness }): Line => {
    const earlierMs = item.createdAt.getTime() - activity.createdAt.getTime();
    const age = `${roughDuration(Math.abs(earlierMs))} ${earlierMs < 0 ? "later" : "earlier"}`;
    const label = activity.crosspostOf ? "crosspost" : activity.kind;
    return [`r/${activity.subreddit} · ${age} · ${Math.floor(sameness)}% same · `, { link: activity.permalink, label }];
  });
  if (others.length > most) lines.push([`and ${others.length - most} more`]);
  if (run.length === 0) return [["It has too few words to be compared."]];
  const heading =
    others.length === run.length ? "The longest run, which this item is not part of:" : "Besides this one:";
  return others.length === 0 ? [["That is the item itself. It has no copy."]] : [[heading], ...lines];
}
