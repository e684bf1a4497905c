import type { z } from "zod";
import { type Comparison, meets } from "../../../input/comparison.ts";
import { readAs } from "./values.ts";

export interface Threshold extends Comparison {
  percent: boolean;
  /** As it is shown. */
  text: string;
}

/** Reads the comparison that a text starts with, and returns the words after it too. A bare number means "at least". */
export function splitThreshold(text: string): { threshold: Threshold; rest: string } | undefined {
  const [start, typedSign, digits = "", percent] =
    /^([<>]=?|==?)? *(-?\d{1,12}(?:\.\d{1,6}|,\d\d?(?!\d))?) *(%)?/.exec(text) ?? [];
  if (start === undefined) return undefined;
  const sign = (typedSign?.replace("==", "=") ?? ">=") as Comparison["sign"];
  const limit = Number(digits.replace(",", "."));
  const threshold = { sign, limit, percent: percent !== undefined, text: `${sign} ${limit}${percent ?? ""}` };
  return { threshold, rest: text.slice(start.length).trim() };
}

/** Words may follow, as in `> 3 posts`, but nothing that looks like more of the comparison. */
function readThreshold(text: string): Threshold | undefined {
  const split = splitThreshold(text);
  return split && /^(?:[a-z]{2}[a-z ]*)?$/i.test(split.rest) ? split.threshold : undefined;
}

export const countOrShare: z.ZodType<Threshold> = readAs('a comparison such as ">= 3" or "> 10%"', readThreshold);

export const count: z.ZodType<Threshold> = readAs('a comparison without %, such as ">= 3"', (text) => {
  const threshold = readThreshold(text);
  return threshold?.percent ? undefined : threshold;
});

/** Nothing out of nothing meets no threshold. */
export function isMet(threshold: Threshold, part: number, whole = 0): boolean {
  if (!threshold.percent) return meets(part, threshold);
  return meets(part / whole, { sign: threshold.sign, limit: threshold.limit / 100 });
}

export function percentOf(part: number, whole: number): string {
  return `${whole > 0 ? Number(((part * 100) / whole).toFixed(1)) : 0}%`;
}
