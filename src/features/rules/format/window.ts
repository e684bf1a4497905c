import { z } from "zod";
import { DAY, HOUR } from "../../../input/durations.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { type Filter, filterOf, maybeNamed } from "../filters/filter.ts";
import { commentCriteria, itemCriteria, postCriteria } from "../filters/item.ts";
import { inSubreddits, subredditList } from "../filters/subreddit.ts";
import { readSpan, span, spanObject } from "./spans.ts";
import { condition, either, readAs, wholeMessage } from "./values.ts";

export interface WindowFilter {
  subreddits?: Filter<Item>;
  submissionState?: Filter<Item>;
  commentState?: Filter<Item>;
  activityState?: Filter<Item>;
}

export interface WindowRange {
  count?: number;
  durationMs?: number;
}

export interface Window extends WindowRange {
  satisfyOn?: "any" | "all";
  kind?: Item["kind"] | "both";
  /** Highest score first, among those of this age at most. */
  topWithinMs?: number;
  /** Applied before counting, within `max`. */
  pre?: WindowFilter & { max: WindowRange };
  /** Applied to what was counted. */
  post?: WindowFilter[];
}

const KINDS = {
  submission: "post",
  submissions: "post",
  comment: "comment",
  comments: "comment",
  all: "both",
  overview: "both",
} as const;
const SORT_TIMES = {
  hour: HOUR,
  day: DAY,
  week: 7 * DAY,
  month: 30 * DAY,
  year: 365 * DAY,
  all: Number.POSITIVE_INFINITY,
};

function lookUp<Table extends Record<string, unknown>>(table: Table): z.ZodType<Table[keyof Table]> {
  return z.enum(Object.keys(table)).transform((key) => table[key as keyof Table]);
}

export const activityKind: z.ZodType<Window["kind"]> = lookUp(KINDS);

const amount = z.int().min(1);

const range: z.ZodType<WindowRange> = either([
  amount.transform((count) => ({ count })),
  z.string().pipe(
    readAs('a count, or a duration such as "90 days" or "PT15M"', (typed): WindowRange | undefined => {
      const count = /^[1-9]\d{0,8}$/.test(typed) ? Number(typed) : undefined;
      const durationMs = readSpan(typed) || undefined;
      return count || durationMs ? { count, durationMs } : undefined;
    }) as z.ZodType<WindowRange, string>,
  ),
  spanObject.transform((durationMs) => ({ durationMs })),
]);

const windowFilter = z.strictObject({
  subreddits: either([
    subredditList.transform((include) => inSubreddits(include)),
    z
      .strictObject({
        include: subredditList.default([]),
        exclude: subredditList.default([]),
        // ContextMod leaves out each of them whatever this says.
        excludeCondition: condition.optional(),
      })
      .transform(({ include, exclude }) => inSubreddits(include, exclude)),
  ]).optional(),
  submissionState: filterOf(maybeNamed(postCriteria)).optional(),
  commentState: filterOf(maybeNamed(commentCriteria)).optional(),
  activityState: filterOf(maybeNamed(itemCriteria)).optional(),
  debug: z.boolean().optional(),
});

function isFilter({ subreddits, submissionState, commentState, activityState }: WindowFilter): boolean {
  return Boolean(subreddits ?? submissionState ?? commentState ?? activityState);
}

const inFull = windowFilter
  .extend({
    count: amount.optional(),
    duration: span.optional(),
    satisfyOn: z.enum(["any", "all"]).optional(),
    fetch: activityKind.optional(),
    filterOn: z
      .strictObject({ pre: windowFilter.extend({ max: range }).optional(), post: windowFilter.optional() })
      .optional(),
    sort: z
      .enum(["new", "top"], { error: "new or top, since no other order can be worked out from a history" })
      .optional(),
    sortTime: lookUp(SORT_TIMES).optional(),
    chunkSize: amount.optional(),
  })
  .refine(({ count, duration }) => count ?? duration, wholeMessage("A window needs a count, a duration or both."))
  .transform(
    ({ count, duration, satisfyOn, fetch, filterOn, sort, sortTime = SORT_TIMES.all, ...ownFilter }): Window => ({
      count,
      durationMs: duration,
      satisfyOn,
      kind: fetch,
      topWithinMs: sort === "top" ? sortTime : undefined,
      pre: filterOn?.pre,
      post: [filterOn?.post ?? {}, ownFilter].filter(isFilter),
    }),
  );

export const window: z.ZodType<Window> = either([inFull, range]).meta({ id: "window" });
