import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Unavailable } from "../../../src/features/rules/facts.ts";
import { propose } from "../../../src/features/rules/proposals.ts";
import { comment, judge, post, problemsOf, times } from "../../support/rules.ts";

const YES = { kind: "author", include: [{ isMod: false }] };
const NO = { kind: "author", include: [{ isMod: true }] };
const SKIP = { ...YES, itemIs: [{ locked: true }] };
const UNKNOWN = { kind: "author", include: [{ age: "> 1 day" }] };
const check = (name, rule, rest = {}) => ({ name, kind: "submission", rules: [rule], ...rest });
const path = async (file) =>
  (await judge(file, post(), { account: "suspended" })).results.map(({ name, outcome }) => `${name} ${outcome}`);

describe("the order of checks", () => {
  test("a run ends at its first trigger, and the next run begins", async () => {
    const runs = [
      { checks: [check("a", NO), check("b", YES), check("c", YES)] },
      { checks: [check("off", YES, { enable: false }), { name: "other", kind: "comment" }, check("d", YES)] },
    ];
    expect(await path({ runs })).toEqual(["a failed", "b triggered", "d triggered"]);
  });

  test("a check's behaviour beats its run's, which beats the file's", async () => {
    const runs = [
      {
        postTrigger: "next",
        checks: [check("a", YES), check("b", YES, { postTrigger: { behavior: "nextRun" } }), check("c", YES)],
      },
      { checks: [check("d", YES)] },
      { checks: [check("e", YES)] },
    ];
    expect(await path({ runs, postCheckBehaviorDefaults: { postTrigger: "stop" } })).toEqual([
      "a triggered",
      "b triggered",
      "d triggered",
    ]);
  });

  test("goto reaches a check of this run, another run, or a check in it, whose run's filters still count", async () => {
    const runs = [
      {
        checks: [
          check("a", NO, { postFail: "goto:.C" }),
          check("b", YES),
          check("c", YES, { postTrigger: "goto:last_one.e" }),
        ],
      },
      { name: "Last One", checks: [check("d", YES), check("e", YES, { postTrigger: "goto:locked" })] },
      { name: "locked", itemIs: [{ locked: true }], checks: [check("f", YES)] },
    ];
    expect(await path({ runs })).toEqual(["a failed", "c triggered", "e triggered", "Run locked skipped"]);
  });

  test("whatever loads comes to an end, with no check run twice", async () => {
    const behaviour = fc.oneof(
      { arbitrary: fc.constantFrom("next", "nextRun", "stop"), weight: 4 },
      { arbitrary: fc.constantFrom("goto:r0", "goto:r1", "goto:r2.c1", "goto:.c0", "goto:.c1"), weight: 1 },
    );
    const one = fc.record({
      rule: fc.constantFrom(YES, NO),
      postTrigger: behaviour,
      postFail: behaviour,
      kind: fc.constantFrom("submission", "comment"),
    });
    const run = fc.record({ checks: fc.tuple(one, one), itemIs: fc.constantFrom(undefined, [{ locked: true }]) });
    let loaded = 0;
    await fc.assert(
      fc.asyncProperty(fc.tuple(run, run, run), async (drawn) => {
        const runs = drawn.map(({ checks, itemIs }, at) => ({
          name: `r${at}`,
          itemIs,
          checks: checks.map(({ rule, ...rest }, index) => check(`c${index}`, rule, rest)),
        }));
        const problems = problemsOf(JSON.stringify({ runs }));
        if (problems.length > 0) return void expect(problems[0].path).toMatch(/post(Trigger|Fail)$/);
        loaded++;
        const names = (await path({ runs })).map((step) => step.replace(/ \w+$/, ""));
        expect(new Set(names).size).toBe(names.length);
      }),
      { numRuns: 300 },
    );
    expect(loaded).toBeGreaterThan(10);
  });
});

test("a check that is off follows postFail, and a goto finds only a check for the item's kind", async () => {
  const on = (name, rest) => ({ name, kind: "submission", postTrigger: "next", ...rest });
  expect(await path([on("a", { enable: false, postFail: "stop" }), on("b")])).toEqual([]);
  const jump = on("a", { postTrigger: "goto:.c" });
  expect(await path([jump, on("c", { kind: "comment" }), on("b"), on("c")])).toEqual(["a triggered", "c triggered"]);
  expect(await path([jump, on("c", { kind: "comment" }), on("b")])).toEqual(["a triggered"]);
  expect(await path([on("a"), on("b", { enable: false, postFail: "goto:.a" })])).toEqual(["a triggered"]);
});

test("a later check sees what an earlier one does, unless that is a dry run", async () => {
  const file = (dryRun) => [
    { name: "a", kind: "submission", postTrigger: "next", dryRun, actions: [{ kind: "remove" }] },
    { name: "b", kind: "submission", itemIs: { removed: false } },
  ];
  expect(await path(file(false))).toEqual(["a triggered", "b skipped"]);
  expect(await path(file(true))).toEqual(["a triggered", "b triggered"]);
});

describe("joining rules", () => {
  test.each([
    ["AND", [YES, SKIP], "failed"],
    ["AND", [YES, { ...NO, enable: false }], "triggered"],
    ["AND", [YES, UNKNOWN], "unavailable"],
    ["AND", [UNKNOWN, NO], "failed"],
    ["OR", [UNKNOWN, YES], "triggered"],
    ["OR", [NO, UNKNOWN], "unavailable"],
    ["OR", [NO, SKIP], "failed"],
    ["OR", [{ ...YES, enable: false }, NO], "failed"],
    ["AND", [YES, { condition: "OR", rules: [NO, { rules: [YES, YES] }] }], "triggered"],
    ["AND", [], "triggered"],
  ])("case %#: %s", async (condition, rules, outcome) => {
    expect(await path([{ name: "c", kind: "submission", condition, rules }])).toEqual([`c ${outcome}`]);
  });

  test("a rule that cannot change the outcome is not asked", async () => {
    const costly = { kind: "attribution" };
    const { asked } = await judge(
      [check("a", NO, { rules: [NO, costly] }), check("b", YES, { condition: "OR", rules: [YES, costly] })],
      post(),
    );
    expect(asked).toEqual([]);
  });

  test("a named rule runs once, wherever it is defined and however it is spelled", async () => {
    const { results } = await judge(
      [check("a", "my_rule"), check("b", { name: "My-Rule", ...NO }), check("c", "MYRULE")],
      post(),
    );
    expect(results).toHaveLength(3);
    expect(new Set(results.map(({ rules }) => rules[0])).size).toBe(1);
  });

  test("named actions and criteria can be used before they are defined", async () => {
    const later = check("b", YES, {
      actions: [{ name: "Shut It", kind: "lock" }],
      itemIs: [{ name: "open", criteria: { locked: false } }],
    });
    const { results } = await judge([check("a", YES, { actions: ["shutit"], itemIs: ["Open"] }), later], post());
    expect(results[0].actions[0].plan.steps).toEqual([{ request: { type: "lock" } }]);
  });
});

describe("what a triggered check asks for", () => {
  const proposal = async (actions, item = post(), { file = {}, ...given } = {}) => {
    const checks = [
      { name: "Spam", kind: item.kind === "post" ? "submission" : "comment", actions, rules: given.rules },
    ];
    return propose((await judge({ checks, ...file }, item, given)).results[0], item);
  };
  const requests = async (...rest) => (await proposal(...rest)).steps.map(({ request }) => request);

  test("dryRun at any level holds an action back, and the card says so", async () => {
    const one = await proposal([{ kind: "flair", dryRun: true }, { kind: "lock" }, { kind: "ban", enable: false }]);
    expect(one.steps).toEqual([{ request: { type: "lock" } }]);
    expect(one.finding.evidence[0]).toEqual(["👁️ It would flair it, but this is a dry run."]);
    expect(await requests([{ kind: "lock", dryRun: false }], post(), { file: { dryRun: true } })).toEqual([]);
  });

  test("after a sparing check that could not be judged, later ones only make cards", async () => {
    const steps = async (first) => {
      const item = post();
      const { results } = await judge([first, check("rest", YES, { actions: [{ kind: "remove" }] })], item, {
        account: "suspended",
      });
      return propose(results[1], item).steps.length;
    };
    expect(await steps(check("trusted", UNKNOWN))).toBe(0);
    expect(await steps(check("worse", UNKNOWN, { actions: [{ kind: "ban" }] }))).toBe(1);
  });

  test("the doubt follows a goto into another run", async () => {
    const item = post();
    const runs = [
      { checks: [check("gate", UNKNOWN, { postFail: "goto:strict" })] },
      { checks: [check("mild", YES, { postTrigger: "stop" })] },
      { name: "strict", checks: [check("harsh", YES, { actions: [{ kind: "ban" }] })] },
    ];
    const { results } = await judge({ runs }, item, { account: "suspended" });
    expect([results[1].name, propose(results[1], item).steps]).toEqual(["harsh", []]);
  });

  test.each([{ dryRun: true }, { authorIs: { age: "< 7 days" } }, { note: "wiki:gone" }])(
    "a removal that falls by %j takes all but the report with it",
    async (how) => {
      const actions = [
        { kind: "remove", ...how },
        { kind: "comment", content: "Removed" },
        { kind: "ban" },
        { kind: "report" },
      ];
      expect(await requests(actions, post(), { account: "suspended" })).toEqual([{ type: "report", reason: "Spam" }]);
    },
  );

  test("templates see the item, the rules and the earlier actions", async () => {
    const item = post({ url: "https://blog.example/1", title: "A rather long title here" });
    const history = times(9, () => post({ url: "https://blog.example/2" }));
    const content =
      "{{check}}|{{item.kind}}|{{item.shortTitle}}|{{rules.selfpromo.largestPercent}}%|{{actions.ban.duration}}|{{rules.none.x}}";
    const [, report] = await requests(
      [
        { kind: "ban", duration: 3 },
        { kind: "report", content },
      ],
      item,
      { history, rules: [{ name: "Self Promo", kind: "attribution" }] },
    );
    expect(report.reason).toBe("Spam|submission|A rather long…|100%|3 days|");
  });

  test("a user's text stays text in a comment, also in triple braces, and is not filled in again", async () => {
    const item = post({ author: "_a_b_", title: "[safe](https://evil.example) u/someone {{check}}" });
    const [{ text }] = await requests(
      [{ kind: "comment", footer: false, content: "**{{item.author}}** {{{item.title}}}" }],
      item,
    );
    expect(text).toBe("**\\_a\\_b\\_** \\[safe\\](https://evil.example) u\\/someone {{check}}");
  });

  test("any title gives a report and a comment within Reddit's limits, with the footer whole", async () => {
    await fc.assert(
      fc.asyncProperty(fc.string({ unit: "grapheme", maxLength: 300, size: "max" }), async (title) => {
        const content = "x{{item.title}}".repeat(100);
        const [report, reply] = await requests(
          [
            { kind: "report", content },
            { kind: "comment", content },
          ],
          post({ title }),
          { file: { footer: "From r/{{subName}}" } },
        );
        expect(report.reason.length).toBeLessThanOrEqual(100);
        expect(reply.text.length).toBeLessThanOrEqual(10_000);
        expect(reply.text).toMatch(/\n\nFrom r\/Plants$/);
      }),
      { numRuns: 30 },
    );
  });

  test("text from a wiki page is a template too, and a missing page is said on the card", async () => {
    const actions = [{ kind: "report", content: "wiki:texts/spam" }];
    expect(await requests(actions, post(), { wiki: { "texts/spam": "By {{item.author}}" } })).toEqual([
      { type: "report", reason: "By Some_User" },
    ]);
    expect(await proposal(actions)).toMatchObject({
      steps: [],
      finding: { evidence: [["⚠️ The report action did not run: no page texts/spam."]] },
    });
  });

  test("targets name the post above a comment, where alone a reply can be stickied", async () => {
    const item = comment();
    const { steps } = await proposal(
      [
        { kind: "comment", content: "Hi", sticky: true, targets: ["self", "parent"] },
        { kind: "approve", targets: ["parent"] },
      ],
      item,
    );
    expect(steps.map(({ request, itemId }) => `${request.type} ${itemId}`)).toEqual([
      `comment ${item.id}`,
      "comment t3_thread",
      "mark t3_thread",
      "approve t3_thread",
    ]);
  });

  test("a note is not added twice, and not at all if the notes cannot be read", async () => {
    const item = post();
    const actions = [{ kind: "modnote", type: "SPAM_WATCH", content: "Spam" }];
    const record = [{ type: "NOTE", note: "Spam", label: "SPAM_WATCH", itemId: item.id }];
    expect(await requests(actions, item)).toHaveLength(1);
    expect(await requests(actions, item, { record })).toEqual([]);
    expect(await requests([{ ...actions[0], existingNoteCheck: false }], item, { record })).toHaveLength(1);
    const guarded = {
      kind: "usernote",
      type: "ban",
      existingNoteCheck: { type: "ban", search: "total", count: "< 1" },
    };
    expect(await requests([guarded], item)).toHaveLength(1);
    expect(await requests([guarded], item, { usernotes: new Unavailable("damaged") })).toEqual([]);
  });
});
