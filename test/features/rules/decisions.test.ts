import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { judgeRecorded, problemsOf } from "../../support/rules.ts";

const path = join(process.env.MODROOM_CORPUS ?? "", "contextmod", "decisions.jsonl");
const lines = process.env.MODROOM_CORPUS && existsSync(path) ? readFileSync(path, "utf8").trim().split("\n") : [];

describe.skipIf(lines.length === 0)("ContextMod's recorded decisions", () => {
  test("are all there", () => expect(lines.length).toBeGreaterThanOrEqual(53));

  for (const recorded of lines.map((line) => JSON.parse(line))) {
    test(`${recorded.expect}: ${recorded.name}`, async () => {
      const [refusal] = problemsOf(JSON.stringify(recorded.rules));
      if (refusal)
        return expect([recorded.expect, refusal.message]).toEqual([
          "same-or-warned",
          expect.stringContaining("no outside addresses"),
        ]);
      const { results, rules } = await judgeRecorded(recorded);
      const done = results.flatMap(({ actions }) => actions.filter(({ dryRun, plan }) => !dryRun && "steps" in plan));
      const warned = rules.warnings.some(({ message }) => message.startsWith("ContextMod "));
      if (recorded.expect === "same" || !warned) expect(done.map(({ kind }) => kind)).toEqual(recorded.contextmod);
    });
  }
});
