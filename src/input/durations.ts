import { counting } from "../text/counting.ts";
import { type ValueType, valueType } from "./values.ts";

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

const UNITS = [
  { ms: DAY, short: "d", word: "day", typed: /^d(ays?)?$/ },
  { ms: HOUR, short: "h", word: "hour", typed: /^h((ou)?rs?)?$/ },
  { ms: MINUTE, short: "min", word: "minute", typed: /^m(in(ute)?s?)?$/ },
  { ms: SECOND, short: "s", word: "second", typed: /^s(ec(ond)?s?)?$/ },
];

/** In its largest unit only, rounded down: `3 h`. */
export function roughDuration(durationMs: number): string {
  const unit = UNITS.find(({ ms }) => durationMs >= ms);
  return unit ? `${Math.floor(durationMs / unit.ms)} ${unit.short}` : "0 s";
}

/** In full: `1 hour 10 minutes`. */
export function spelledDuration(durationMs: number): string {
  const parts = UNITS.flatMap(({ ms, word }, index) => {
    const count = Math.floor((durationMs % (UNITS[index - 1]?.ms ?? Number.POSITIVE_INFINITY)) / ms);
    return count > 0 ? counting(count, word) : [];
  });
  return parts.join(" ") || "0 minutes";
}

/** Milliseconds, typed as `30s`, `1h30m` or `2 days`. A bare number is minutes. */
export function duration(leastMs: number, mostMs: number): ValueType<number> {
  return valueType(
    `a duration from ${spelledDuration(leastMs)} to ${spelledDuration(mostMs)}, such as 10m or 1h30m`,
    (text) => {
      const value = readDuration(text.toLowerCase().replace(/^[\d.,]+$/, "$&m"));
      return value >= leastMs && value <= mostMs ? value : undefined;
    },
    spelledDuration,
  );
}

function readDuration(text: string): number {
  // "1,440" could be a day or a minute and a half, so a comma takes two decimals at most.
  const parts = [...text.matchAll(/(\d+(?:\.\d+|,\d\d?)?)\s*([a-z]+)[\s,]*/gy)];
  if (parts.length === 0 || parts.map(([part]) => part).join("") !== text) return Number.NaN;
  const total = parts.reduce((sum, [, amount = "", unit = ""]) => {
    return sum + Number(amount.replace(",", ".")) * (UNITS.find(({ typed }) => typed.test(unit))?.ms ?? Number.NaN);
  }, 0);
  return Math.round(total / SECOND) * SECOND;
}
