import * as fc from "fast-check";
import { expect, test } from "vitest";
import { describeReplies } from "../../../src/features/ratio/behaviour.ts";
import { byRatio, describeRatio, exceedsRatio, reactionsOf, sumOf } from "../../../src/features/ratio/ratio.ts";
import { sparkline, trendLines, withSample } from "../../../src/features/ratio/trend.ts";

const count = fc.oneof(fc.nat(3), fc.nat(100_000));
const reception = fc.record({
  comments: count,
  reactions: fc.option(fc.integer({ min: -50, max: 5000 })).map(reactionsOf),
});
const samples = fc.array(fc.tuple(fc.nat(600_000), count), { maxLength: 150, size: "max" }).map((steps) => {
  return steps.reduce(
    (trend, [pause, comments]) => withSample(trend, [(trend.at(-1)?.[0] ?? 0) + pause, comments]),
    [],
  );
});

test("no figure is ever NaN, infinite or negative", async () => {
  await fc.assert(
    fc.property(
      fc.array(reception),
      count,
      count,
      count,
      samples,
      fc.nat(1_000_000),
      (posts, scored, hidden, likes, trend, createdAt) => {
        const texts = [
          ...posts.map(describeRatio),
          describeRatio(sumOf(posts)),
          describeReplies({ replies: scored + hidden, hidden, likes }),
          trendLines(trend, createdAt),
        ];
        expect(texts.join("\n")).not.toMatch(/NaN|Infinity|undefined|null|-\d/);
      },
    ),
  );
});

test("comments without upvotes are over any threshold and rank first; a hidden score is over none", () => {
  expect([0, 4, null].map((reactions) => exceedsRatio({ comments: 60, reactions }, 1000))).toEqual([
    true,
    false,
    false,
  ]);
  const posts = [
    [10, 5],
    [3, 0],
    [60, 4],
    [9, 0],
  ].map(([comments, reactions]) => ({ comments, reactions }));
  expect(posts.sort(byRatio).map(({ comments }) => comments)).toEqual([9, 3, 60, 10]);
});

test("replies are worth a look from ten up, above one per upvote", () => {
  const flagged = (replies, likes) => describeReplies({ replies, hidden: 0, likes }).includes("worth a look");
  expect([flagged(9, 0), flagged(10, 10), flagged(10, 9), flagged(10, 0)]).toEqual([false, false, true, true]);
});

test("a trend stays small and in order, and its sparkline is always twelve bars", async () => {
  await fc.assert(
    fc.property(samples, (trend) => {
      expect(trend.length).toBeLessThanOrEqual(60);
      expect(trend).toEqual(trend.toSorted(([a], [b]) => a - b));
      expect(sparkline(trend, 0)).toMatch(/^[▁-█]{12}$/);
    }),
  );
});

test("a sparkline shows a late surge, and the line says how much came lately", () => {
  const trend = [
    [50, 4],
    [100, 7],
    [110, 70],
  ].map(([minutes, comments]) => [minutes * 60_000, comments]);
  expect(trendLines(trend, 0)).toEqual([["▁▁▁▁▁▁▁▂▂▂▂█ comments over 1 h"], ["63 in the last 10 min"]]);
});
