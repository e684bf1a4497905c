import { expect, test } from "vitest";
import { propose } from "../../../src/features/rules/proposals.ts";
import { cardsWith, onWord, ruledWorld } from "../../support/ruled-world.ts";
import { judge, post } from "../../support/rules.ts";

const ANYONE = { kind: "author", include: [{ totalKarma: "> 0" }] };
const check = (name, rest) => ({
  name,
  kind: "submission",
  postTrigger: "next",
  actions: [{ kind: "remove" }],
  ...rest,
});
const odd = { locked: false, lokced: true };
const named = { name: "odd", criteria: odd };

test.each([
  ["an action", { checks: [check("a", { actions: [{ kind: "remove", why: "x" }] }), check("b")] }, "ab"],
  ["an action's filter", { checks: [check("a", { actions: [{ kind: "remove", itemIs: odd }] }), check("b")] }, "b"],
  ["a rule", { checks: [check("a", { rules: [{ ...ANYONE, window: 3 }] }), check("b")] }, "b"],
  [
    "a rule in a named set",
    {
      checks: [
        check("a", { rules: ["set"] }),
        check("b"),
        check("c", { rules: [{ name: "set", rules: [{ ...ANYONE, x: 1 }] }] }),
      ],
    },
    "b",
  ],
  ["named criteria", { checks: [check("a", { itemIs: ["odd"] }), check("b"), check("c", { itemIs: [named] })] }, "b"],
  [
    "criteria that a run names",
    { runs: [{ itemIs: ["odd"], checks: [check("a")] }, { checks: [check("b"), check("c", { itemIs: [named] })] }] },
    "b",
  ],
  ["a run's filter", { runs: [{ itemIs: odd, checks: [check("a")] }, { checks: [check("b")] }] }, "b"],
  [
    "a run's defaults",
    { runs: [{ filterCriteriaDefaults: { itemIs: odd }, checks: [check("a")] }, { checks: [check("b")] }] },
    "b",
  ],
  ["the file's defaults", { filterCriteriaDefaults: { itemIs: odd }, checks: [check("a"), check("b")] }, ""],
  ["a check, for its rules", { checks: [check("a", { conditions: [ANYONE] }), check("b")] }, "b"],
  ["a check, as a remark", { checks: [check("a", { ticket: "old" }), check("b")] }, "ab"],
  ["the file, for dryRun", { dryrun: true, checks: [check("a"), check("b")] }, ""],
  ["the file, for anchors", { snippets: [ANYONE], checks: [check("a"), check("b")] }, "ab"],
])(
  "an unknown key in %s loads with a warning, and only the checks that it cannot widen act",
  async (_, file, acting) => {
    const item = post();
    const { results, rules } = await judge(JSON.stringify(file, null, 1), item);
    expect(results.map(({ outcome }) => outcome)).toEqual(results.map(() => "triggered"));
    const proposals = results.map((result) => ({ name: result.name, ...propose(result, item) }));
    expect(proposals.flatMap(({ name, steps }) => (steps.length > 0 ? name : [])).join("")).toBe(acting);
    const [{ line, message }, ...others] = rules.warnings;
    expect(others).toEqual([]);
    expect(message).toMatch(
      acting === "ab" ? /^This key is ignored/ : /^Until this key is mended, .* only makes? cards/,
    );
    for (const { finding } of proposals.filter(({ steps }) => steps.length === 0))
      expect(finding).toMatchObject({
        alert: true,
        evidence: expect.arrayContaining([[expect.stringContaining(`line ${line} `)]]),
      });
  },
);

test("a check that names a rule with an unknown key does not act after an edit, a dispatch or a report", async () => {
  const removing = (name, rest) => ({
    name,
    kind: "comment",
    rules: ["pills"],
    actions: [{ kind: "remove" }],
    ...rest,
  });
  const pills = { name: "pills", kind: "regex", criteria: [{ regex: "/pills/", treshold: 3 }] };
  const checks = [
    removing("Dispatched", { itemIs: { source: "dispatch" }, rules: [pills] }),
    onWord("later", [{ kind: "dispatch", delay: "1 second" }], { itemIs: { source: "poll" } }),
    removing("Queued", { itemIs: { source: "poll:modqueue" } }),
    removing("Edited", { authorIs: { name: "editor" } }),
  ];
  const world = await ruledWorld({ polling: ["newComm", "modqueue"], checks });
  world.comment("waiter", "pills later");
  const [reported, edited] = [world.comment("seller", "cheap pills"), world.comment("editor", "A fine fern")];
  await world.settle();
  world.site.report(reported.fullname, "Spam");
  world.site.edit(edited.fullname, "Now it is all about pills, and nothing else");
  await Promise.all(["Dispatched", "Queued", "Edited"].map((name) => world.cardsSay(`Rules: ${name}`)));
  await world.settle();
  expect(cardsWith(world, "only makes cards until the unknown key")).toHaveLength(3);
  expect(world.writes()).toEqual([]);
});

test("what a check that only makes cards would have spared is not removed by a later one", async () => {
  const checks = [
    check("trusted", { itemIs: odd, actions: [{ kind: "approve" }] }),
    check("unapproved", { itemIs: { approved: false } }),
    check("anyway", { actions: [{ kind: "lock" }] }),
  ];
  const item = post();
  const { results } = await judge({ checks }, item);
  expect(results.map((result) => propose(result, item).steps.length)).toEqual([0, 0, 1]);
  expect(results[1].inDoubtOf).toBe("trusted");
});
