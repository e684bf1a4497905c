import type { Line } from "../../chat/card.ts";
import { type Comparison, comparison, meets } from "../../input/comparison.ts";
import { ageBeside, subredditLabel } from "../../pipeline/judging/evidence-labels.ts";
import type { HistoryItem } from "../../store/items/author-history.ts";
import { counting } from "../../text/counting.ts";
import type { Copy } from "./counting.ts";

export function describeCount(count: number, threshold: Comparison): string {
  const verdict = meets(count, threshold) ? "met" : "not met";
  return `${counting(count, "repeat")} found (threshold ${comparison.format(threshold)}: ${verdict})`;
}

export function listCopies(run: readonly Copy<HistoryItem>[], item: HistoryItem, most: number): Line[] {
  const others = run.filter(({ activity }) => activity.id !== item.id);
  const lines = others.slice(0, most).map(({ activity, likeness }): Line => {
    const kind = activity.crosspostOf ? "crosspost" : activity.kind;
    const alike = typeof likeness === "number" ? `${Math.floor(likeness)}% same` : `same ${likeness}`;
    const details = [ageBeside(activity, item), alike, ...(kind === item.kind ? [] : [kind])];
    return [{ link: activity.permalink, label: subredditLabel(activity) }, ` · ${details.join(" · ")}`];
  });
  if (others.length > most) lines.push([`and ${others.length - most} more`]);
  if (run.length === 0) return [["It has too few words to be compared."]];
  const heading =
    others.length === run.length ? "The longest run, which this item is not part of:" : "The other copies:";
  return others.length === 0 ? [["That is the item itself. It has no copy."]] : [[heading], ...lines];
}
