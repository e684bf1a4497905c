import type { Block } from "../../../chat/card.ts";
import { DAY, HOUR, MINUTE } from "../../../input/durations.ts";
import { localTime } from "../local-time.ts";
import { formatted } from "../numbers.ts";
import { barRows } from "./wording.ts";

/** Up to this many days, each has a row. Beyond it, each is one sign in its week's row. */
const MOST_ROWS = 10;
const WEEK = 7;
const LEVELS = [..."▁▂▃▄▅▆▇█"];

/** By today's clocks, so a day before they changed is cut an hour off its midnight. */
export function endOfDay(now: Date, zone: string): Date {
  const [hours = 0, minutes = 0] = localTime(now, zone).time.split(":").map(Number);
  return new Date(+now - (+now % MINUTE) - hours * HOUR - minutes * MINUTE + DAY);
}

/** `counts` has the cards of each day, today's last. Days before the first card are left out. */
export function trendBlocks(counts: readonly number[], now: Date, zone: string): Block[] {
  const first = counts.findIndex((count) => count > 0);
  if (first < 0 || counts.length < 2) return [];
  const today = Date.parse(localTime(now, zone).day);
  const days = counts.map((count, index) => ({ count, at: today - (counts.length - 1 - index) * DAY })).slice(first);
  const heading = { bold: "Cards by day" };
  if (days.length <= MOST_ROWS)
    return [[heading], { pre: barRows(days.map(({ at, count }) => [`${dayName(at)}:`, count])) }];

  const most = days.reduce((busiest, day) => (day.count >= busiest.count ? day : busiest));
  const sign = (count: number): string =>
    count === 0 ? "·" : (LEVELS[Math.ceil((count / most.count) * LEVELS.length) - 1] ?? "");
  const rows: string[] = [];
  for (let end = days.length; end > 0; end -= WEEK) {
    const week = days.slice(Math.max(0, end - WEEK), end);
    const total = week.reduce((sum, { count }) => sum + count, 0);
    const signs = week.map(({ count }) => sign(count)).join("");
    rows.unshift(`${dayName(week[0]?.at ?? today)} ${signs.padStart(WEEK)} ${formatted(total)}`);
  }
  const [yesterday = 0, latest = 0] = counts.slice(-2);
  const summary = `: ${formatted(latest)} today, ${formatted(yesterday)} yesterday, ${formatted(most.count)} at most. A row is a week, with its total:`;
  return [[heading, summary], { pre: rows.join("\n") }];
}

/** ` 7 Dec`, always six characters. */
function dayName(at: number): string {
  return new Date(at).toUTCString().slice(5, 11).replace(/^0/, " ");
}
