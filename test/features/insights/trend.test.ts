import * as fc from "fast-check";
import { expect, test } from "vitest";
import { endOfDay, trendBlocks } from "../../../src/features/insights/stats/trend.ts";
import { spreadBlocks } from "../../../src/features/insights/stats/wording.ts";

const NOW = new Date("2026-03-02T23:30:20Z");
const rows = (counts, zone = "UTC") => trendBlocks(counts, NOW, zone)[1]?.pre.split("\n");

test("a day ends at the team's midnight, and is named by its calendar", () => {
  expect(endOfDay(NOW, "UTC")).toEqual(new Date("2026-03-03T00:00:00Z"));
  expect(endOfDay(NOW, "Asia/Kolkata")).toEqual(new Date("2026-03-03T18:30:00Z"));
  expect(rows([0, 10, 0, 3], "Asia/Kolkata")).toEqual([" 1 Mar: 10 ██████████", " 2 Mar:  0", " 3 Mar:  3 ███"]);
});

test("a longer period has a row for each week", () => {
  expect(rows([1, 2, 3, 4, 5, 6, 7, 8, 0, 0, 1, 8])).toEqual(["19 Feb   ▁▂▃▄▅ 15", "24 Feb ▆▇█··▁█ 30"]);
});

test("the spread of scores leaves out the empty bands at its ends, and keeps those between", () => {
  const [, { pre }] = spreadBlocks({ clean: 0, bands: [0, 0, 1, 0, 2, 0, 0, 0, 0, 0] });
  expect(pre).toBe("0.2+ 1 █████\n0.3+ 0\n0.4+ 2 ██████████");
});

test("any trend fits a small phone", async () => {
  await fc.assert(
    fc.property(fc.array(fc.nat(99_999), { maxLength: 90, size: "max" }), (counts) => {
      const drawn = rows(counts) ?? [];
      expect(drawn.length).toBeLessThanOrEqual(13);
      for (const row of drawn) expect(row).toMatch(/^[ \d]\d \w{3}:? [\d, ·▁-█]{1,19}$/);
    }),
  );
});
