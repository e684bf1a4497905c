import { expect, test } from "vitest";
import { RegexRunner } from "../../src/text/regex-runner.ts";

test("a pattern that never ends on one item costs the items beside it nothing", async () => {
  const pattern = /^(a+)+$/;
  const endless = `${"a".repeat(60)}!`;
  const texts = ["aaa", endless, "b", endless, "a"];
  const runners = texts.map(() => new RegexRunner());
  const results = await Promise.all(runners.map((runner, at) => runner.test(pattern, texts[at])));
  expect(results).toEqual([true, undefined, false, undefined, true]);
  expect(runners.map(({ tooSlow }) => tooSlow.size)).toEqual([0, 1, 0, 1, 0]);
});
