import { z } from "zod";
import { meets } from "../../../input/comparison.ts";
import { counting } from "../../../text/counting.ts";
import { isMet } from "../format/thresholds.ts";
import { condition } from "../format/values.ts";
import { defineRule, joinCriteria, linksTo } from "../kinds/rule.ts";
import type { Condition } from "../logic.ts";
import { findCopies } from "./copies.ts";
import { type RepostCriterion, repostCriterion, type TimeTest } from "./keys.ts";

/** Whether the same has been posted, or said, elsewhere on Reddit by anyone. */
export const repost = defineRule(
  "repost",
  { criteria: z.array(repostCriterion).min(1).prefault([{}]), condition: condition.default("OR") },
  ({ criteria, condition }, facts) =>
    joinCriteria(condition, criteria, async (criterion) => {
      const copies = (await findCopies(criterion, facts)).sort((a, b) => b.sameness - a.sameness);
      const items = copies.map(({ item }) => item);
      const holds = occursAsAsked(
        criterion,
        items.map(({ createdAt }) => +facts.now - +createdAt),
      );
      const closest = copies[0] && Number(copies[0].sameness.toFixed(2));
      const noun = facts.item.kind === "post" ? "submission" : "comment";
      return {
        holds,
        found: `${counting(copies.length, "repost")}${closest === undefined ? "" : `, the closest ${Math.round(closest)}% the same`}`,
        evidence: linksTo(items, facts.item),
        data:
          holds && closest !== undefined
            ? { closestSameness: closest, closestSummary: `matched a ${noun} from reddit` }
            : {},
      };
    }),
);

function occursAsAsked({ occurrences, occurredAt }: RepostCriterion, agesMs: number[]): boolean {
  const onTime = (test: TimeTest): boolean => isOnTime(test, agesMs);
  const occurs = joined(occurrences.condition, occurrences.criteria, ({ count, time }) => {
    // Without a count, times alone must not find a repost where there is none.
    if (!count?.test.length && agesMs.length === 0) return false;
    return (
      joined(count?.condition, count?.test, (threshold) => isMet(threshold, agesMs.length)) &&
      joined(time?.condition, time?.test, onTime)
    );
  });
  return occurs && joined(occurredAt?.condition, occurredAt?.criteria, onTime);
}

function isOnTime({ testOn, condition }: TimeTest, agesMs: number[]): boolean {
  const newestFirst = agesMs.toSorted((a, b) => a - b);
  const tested = { newest: newestFirst.slice(0, 1), oldest: newestFirst.slice(-1), any: agesMs, all: agesMs }[testOn];
  return tested[testOn === "any" ? "some" : "every"]((ageMs) => meets(ageMs, condition));
}

/** With no tests, it holds. */
function joined<Test>(
  condition: Condition | undefined,
  tests: Test[] | undefined,
  holds: (test: Test) => boolean,
): boolean {
  return !tests?.length || tests[condition === "OR" ? "some" : "every"](holds);
}
