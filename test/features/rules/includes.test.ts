import * as fc from "fast-check";
import { expect, test } from "vitest";
import { loadRules } from "../../../src/features/rules/format/load.ts";
import { comment, judge, problemsOf } from "../../support/rules.ts";
import { createWorld, MOD } from "../../support/world.ts";

const written = (content) => (typeof content === "string" ? content : JSON.stringify(content));
const withPages = (pages) => ({
  pages: Object.fromEntries(
    Object.entries(pages).map(([page, content]) => [`wiki:${page}`, { text: written(content), revisionId: "1" }]),
  ),
});
const finds = (regex) => ({ kind: "regex", criteria: [{ regex }] });
const check = (name, rest) => ({ name, kind: "comment", postTrigger: "next", ...rest });
const polling = ["newComm"];

test("runs, checks, rules, a set's rules, actions and regular expressions can each come from a page", async () => {
  const load = withPages({
    runs: { runs: [{ checks: [check("a", { rules: ["fern"] }), { path: "wiki:Checks", ttl: 60 }] }] },
    checks: [
      check("b", { rules: ["wiki:rule"] }),
      check("c", { rules: [{ rules: ["wiki:rule"] }], actions: ["wiki:actions|Other"] }),
    ],
    rule: { name: "fern", ...finds("wiki:words") },
    "actions|other": [{ kind: "remove" }, { kind: "lock" }],
    words: "/FERN/i\n",
  });
  const run = async (body) =>
    (await judge({ polling, runs: ["wiki:runs"] }, comment(body), { load })).results.map(({ name, outcome, actions }) =>
      [name, outcome, ...actions.map(({ kind }) => kind)].join(" "),
    );
  expect(await run("a fern")).toEqual(["a triggered", "b triggered", "c triggered remove lock"]);
  expect(await run("moss")).toEqual(["a failed", "b failed", "c failed"]);
});

const chain = Object.fromEntries(
  ["a", "b", "c", "d", "e", "f"].map((page, at, all) => [page, [`wiki:${all[at + 1]}`]]),
);
const wide = { a: Array(200).fill("wiki:b"), b: Array(200).fill("wiki:c"), c: Array(200).fill("wiki:d"), d: [] };
test.each([
  [{ a: ["wiki:b"], b: ["wiki:A"] }, "in a circle: wiki:a → wiki:b → wiki:a."],
  [chain, "more than 5 deep: wiki:a → wiki:b"],
  [wide, "more than 512 KB"],
  [{ a: "- name: x\n  kind: post" }, 'In wiki:a, line 2: Expected one of submission, comment, but found "post".'],
  [{ a: "a: b: c" }, "In wiki:a, line 1:"],
  [{ a: ["url:https://example.com"] }, "Modroom fetches no outside addresses"],
  [
    { a: [check("x", { rules: [finds("wiki:b")] })], b: "/(/" },
    "In wiki:b: Expected a regular expression (Unterminated group)",
  ],
])("bad pages %# are refused at the line of the include, with the cause", (pages, cause) => {
  const problems = problemsOf("checks:\n  - {name: first, kind: comment}\n  - wiki:a\n", withPages(pages));
  expect(problems).toEqual([{ line: 3, path: "checks[1]", message: expect.stringContaining(cause) }]);
});

test("without its pages a file loads, says what was not checked, and does not trigger on what is missing", async () => {
  const checks = [
    "wiki:more",
    check("a", { rules: ["wiki:rule"] }),
    check("b", { rules: ["elsewhere"], postTrigger: "goto:.z" }),
  ];
  const { results, rules } = await judge({ polling, checks }, comment());
  expect(results.map(({ outcome }) => outcome)).toEqual(["unavailable", "unavailable"]);
  expect(rules.warnings.map(({ path }) => path)).toEqual([
    "checks[0]",
    "checks[1].rules[0]",
    "checks[2].rules[0]",
    "checks[2].postTrigger",
  ]);
});

test("however checks are spread over pages, they keep their order and a problem its line", async () => {
  await fc.assert(
    fc.property(fc.array(fc.nat(3), { maxLength: 8 }), (sizes) => {
      const groups = sizes.map((size, page) => Array.from({ length: size }, (_, at) => check(`${page}.${at}`)));
      const file = (last) =>
        `checks:\n${sizes.map((_, page) => `- wiki:p${page}\n`).join("")}- {name: last, kind: ${last}}`;
      const load = withPages(Object.fromEntries(groups.map((group, page) => [`p${page}`, group])));
      expect(loadRules(file("comment"), load).runs[0].checks.map(({ name }) => name)).toEqual([
        ...groups.flat().map(({ name }) => name),
        "last",
      ]);
      expect(problemsOf(file("post"), load)).toMatchObject([
        { line: sizes.length + 2, path: `checks[${sizes.length}].kind` },
      ]);
    }),
  );
});

test("included pages are stored with the version and followed, but not a stranger's edit", async () => {
  const world = await createWorld({ hurried: ["rule-pages"] });
  const edit = (page, content, by = MOD, subreddit = "Plants") =>
    world.site.editWiki(subreddit, page, written(content), by);
  const set = async (file) => {
    const dialog = await (await world.discord.command("/rules set")).openedDialog();
    return (await (await dialog.submit({ Rules: JSON.stringify(file) })).reply()).text;
  };
  world.site.addSubreddit("Friends", { moderators: ["their_mod"] });
  edit("whole", { runs: [] }, "their_mod", "Friends");
  edit(
    "shared",
    { sharing: ["plants"], runs: [{ checks: [check("Theirs", { rules: [finds("/cactus/")] })] }] },
    "their_mod",
    "Friends",
  );
  edit("open", "checks: []", "a_stranger");
  edit("parts", check("Ours", { rules: [finds("wiki:words")] }));
  edit("words", "/fern/");
  await world.startWith();

  expect(await set({ runs: ["wiki:none", "wiki:open", "wiki:whole|Friends"] })).toMatch(
    /wiki:none cannot be used. There is no such page.*\n.*u\/a_stranger, who is not a moderator.*\n.*sharing key/,
  );
  expect(await set({ polling, runs: [{ checks: ["wiki:parts"] }, "wiki:shared|Friends"] })).toContain("Version 1");
  world.comment("one", "a fern and a cactus");
  await Promise.all([world.cardsSay("Ours"), world.cardsSay("Theirs")]);

  edit("words", "/./", "a_stranger");
  await world.cardsSay(
    "u/a_stranger, who is not a moderator. Check it, then save it yourself. Version 1 stays in force.",
  );
  const spared = world.comment("two", "only moss");
  await world.settle();
  expect(await world.ask(`/rules test ${spared.fullname}`)).toContain("No check would trigger");

  edit("words", "/moss/");
  await expect.poll(() => world.ask("/rules show")).toMatch(new RegExp(`Version 2, set by u/${MOD}[^]*wiki:words`));
  await world.cardsSay("Resolved");
  expect(await world.ask(`/rules test ${spared.fullname}`)).toContain("Would trigger: Ours");
  const stored = await world.rows("select pages->'wiki:words'->>'text' as words from rule_versions order by number");
  expect(stored).toEqual([{ words: "/fern/" }, { words: "/moss/" }]);
  expect(await world.rows("select 1 from notices")).toHaveLength(1);
});
