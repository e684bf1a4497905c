import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { stringify } from "yaml";
import { loadRules } from "../../../src/features/rules/format/load.ts";
import { describeRules } from "../../../src/features/rules/wording.ts";
import { readDocument } from "../../../src/input/document.ts";
import { decodeSaved } from "../../../src/input/saved-text.ts";
import { problemsOf } from "../../support/rules.ts";

test("a file loads alike whatever the case of its choices, and with its numbers and switches in quotes", async () => {
  const fileWith = (spell) => {
    const window = { count: spell(20), satisfyOn: spell("any"), fetch: spell("comments") };
    const repeats = { kind: spell("repeatActivity"), matchScore: spell(85.5), keepRemoved: spell(true), window };
    const authorIs = { exclude: [{ isContributor: spell(true), flairText: "7" }], excludeCondition: spell("AND") };
    const actions = [
      { kind: spell("ban"), name: "7", duration: spell(7), enable: spell(false) },
      { kind: spell("modnote"), type: spell("SPAM_WATCH"), existingNoteCheck: spell(false), content: "TRUE" },
      { kind: spell("approve"), targets: [spell("parent")] },
      { kind: spell("lock") },
    ];
    const rules = [{ condition: spell("OR"), rules: [repeats] }];
    const checks = [{ name: "COMMENT", kind: spell("comment"), authorIs, rules, actions }];
    return JSON.stringify({ polling: [spell("newSub"), { pollOn: spell("modqueue"), delayUntil: spell(5) }], checks });
  };
  const loaded = (spell) => JSON.stringify(loadRules(fileWith(spell)));
  const plain = loaded((value) => value);
  const spellings = fc.constantFrom(
    (value) => value,
    String,
    (value) => String(value).toUpperCase(),
  );
  await fc.assert(
    fc.property(fc.array(spellings, { minLength: 30, maxLength: 30 }), (chosen) => {
      const left = [...chosen];
      expect(loaded((value) => left.pop()(value))).toBe(plain);
    }),
  );
});

const FILE = `# Plants
checks:
  - name: Shop links
    kind: comment
    rules:
      - kind: regex
        criteria: [{regex: '/größe/i'}]
    actions:
      - kind: comment
        content: |
          One.

          Two.
`;

test("an escape that Postgres cannot store is dropped", () => {
  expect(loadRules('[{ name: "a\\0b", kind: comment }]').runs[0].checks[0].name).toBe("ab");
});

describe("a file as people save it", () => {
  const utf16 = (text) => Buffer.from(text, "utf16le");
  test.each([
    ["with a byte-order mark", Buffer.from(`\ufeff${FILE}`)],
    ["in UTF-16", utf16(`\ufeff${FILE}`)],
    ["in big-endian UTF-16", utf16(`\ufeff${FILE}`).swap16()],
    ["in UTF-16 without a mark", utf16(FILE)],
    ["with CRLF", Buffer.from(FILE.replaceAll("\n", "\r\n"))],
    ["indented by spaces", Buffer.from(FILE.replace(/^(?=.)/gm, "    "))],
    ["indented by a tab", Buffer.from(FILE.replace(/^(?=.)/gm, "\t"))],
    ["indented by no-break spaces", Buffer.from(FILE.replace(/^ +/gm, (indent) => "\u00a0".repeat(indent.length)))],
    ["in a code fence", Buffer.from(`\n\`\`\`yaml\r\n${FILE}\`\`\`\n`)],
    [
      "as fenced JSON5",
      Buffer.from(`\`\`\`json5\n// Plants\n${JSON.stringify(readDocument(FILE).value).replace(/}$/, ",}")}\n\`\`\``),
    ],
  ])("%s reads like a clean one", (_, bytes) => {
    expect(readDocument(decodeSaved(bytes)).value).toEqual(readDocument(FILE).value);
  });

  test("a legacy code page is refused with its line, and a fence keeps the line numbers", () => {
    expect(() => decodeSaved(Buffer.from(FILE, "latin1"))).toThrow("Line 7 holds a character that cannot be read");
    expect(problemsOf(`\`\`\`\n${FILE.replace("regex\n", "regx\n")}\`\`\``)[0].line).toBe(7);
  });

  test("any value survives YAML and JSON5", async () => {
    await fc.assert(
      fc.property(fc.jsonValue({ maxDepth: 4 }), (drawn) => {
        const value = JSON.parse(JSON.stringify({ a: drawn }, (key, one) => (key === "<<" ? undefined : one)));
        expect(readDocument(stringify(value)).value).toEqual(value);
        expect(readDocument(JSON.stringify(value, null, 1)).value).toEqual(value);
      }),
    );
  });
});

describe("a bad file", () => {
  test("has all its problems named at once, each with line, path and what was expected", () => {
    const problems = problemsOf(`checks:
  - name: a
    kind: comment
    postFail: goto:.a
    authorIs: {include: [{age: 3, totalKarmma: '> 1'}, nobody], excludeCondition: XOR}
    itemIs: {removed: [], source: dashboard}
    rules:
      - nope
      - {kind: sentiment}
      - {kind: regex, criteria: [{regex: '/(/', window: 3 dys}]}
      - {name: one, rules: [two]}
      - {name: two, rules: [one]}
      - {name: two, kind: userScore, threshold: 40}
    actions:
      - {kind: dispatch}
      - {kind: comment}
      - {kind: report, content: 'url:https://example.com'}
  - {name: c, kind: comment, rules: [{kind: regex, criteria: [{regex: "url:https://example.com"}]}]}
  - {name: b, kind: submission, postTrigger: 'goto:nowhere'}
`);
    expect(problems.map(({ line, path, message }) => `${line} ${path.replace("checks", "")}: ${message}`)).toEqual(
      [
        "4 [0].postFail: This goto can lead back",
        '5 [0].authorIs.include[0].totalKarmma: There is no key "totalKarmma" here. The nearest is totalKarma.',
        '5 [0].authorIs.include[0].age: Expected a comparison with a duration, such as "> 30 days", but found 3.',
        '5 [0].authorIs.excludeCondition: Expected one of AND, OR, but found "XOR".',
        '5 [0].authorIs.include[1]: No author criteria in this file is named "nobody".',
        "6 [0].itemIs.source: Expected dispatch, dispatch:IDENTIFIER, poll",
        '8 [0].rules[0]: No rule in this file is named "nope".',
        "9 [0].rules[1].kind: Modroom has no sentiment rule.",
        "10 [0].rules[2].criteria[0].regex: Expected a regular expression (Unterminated group)",
        "10 [0].rules[2].criteria[0].window: Expected a count, or a duration",
        "12 [0].rules[4].rules[0]: These rule sets include each other in a circle: one → two → one.",
        "13 [0].rules[5].threshold: Expected a score from 0 to 1",
        '13 [0].rules[5].name: A different rule is already named "two".',
        "15 [0].actions[0].delay: This is missing.",
        "16 [0].actions[1].content: This is missing. Expected text.",
        "17 [0].actions[2].content: Modroom fetches no outside addresses.",
        "18 [1].rules[0].criteria[0].regex: Modroom fetches no outside addresses.",
        '19 [2].postTrigger: There is no run "nowhere" to go to.',
      ].map((start) => expect.stringContaining(start)),
    );
  });

  const laughs = Array.from({ length: 12 }, (_, at) => `a${at + 1}: &a${at + 1} [${Array(9).fill(`*a${at}`)}]`).join(
    "\n",
  );
  const chain = Array.from({ length: 5000 }, (_, at) => ({
    name: `s${at}`,
    rules: [at < 4999 ? `s${at + 1}` : { kind: "author" }],
  }));
  test.each([
    ["empty", "# nothing\n", "The file is empty"],
    ["too large", `checks: []\n${"#".repeat(512 * 1024)}`, "larger than 512 KB"],
    ["deep in YAML", `a: ${"[".repeat(200_000)}`, "more than 32 levels"],
    ["deep in JSON5", `${"[".repeat(33)}${"]".repeat(33)}`, "more than 32 levels"],
    ["an alias explosion", `a0: &a0 x\n${laughs}`, "aliases"],
    ["an alias of itself", "checks: &a [*a]", "more than 32 levels"],
    ["a long chain of rule sets", JSON.stringify([{ name: "c", kind: "comment", rules: chain }]), "more than 32 deep"],
    ["two documents", "checks: []\n---\nchecks: []", "second YAML document"],
    ["a repeated key", "checks: []\nchecks: []", "here twice"],
    ["a missing comma", '// x\n{"checks": []\n"dryRun": true}', "not valid JSON5"],
    ["runs and checks", "runs: [{checks: []}]\nchecks: [{name: c, kind: comment}]", "not both"],
    [
      "many aliased values",
      `- {name: c, kind: comment, rules: [&a {rules: [${Array(60).fill(1)}]}, &b {rules: [${Array(60).fill("*a")}]}, {rules: [${Array(60).fill("*b")}]}]}`,
      "more than 40000 values",
    ],
    ["odd in its kind", "kind: {toString: 1}", 'no key "kind"'],
    ["an unquoted comparison", "checks:\n  - threshold: >= 5", "in quotes"],
    ["an unquoted comparison that YAML takes for a text", "checks:\n  - threshold: >5", "in quotes"],
    ["indented with a tab", "checks:\n  - name: a\n\tkind: comment", "with a tab"],
    ["prose", "Hello there", "Expected keys and values, or a list"],
  ])("that is %s is refused", (_, text, cause) => {
    expect(problemsOf(text)[0].message).toContain(cause);
  });

  test("any damage to a good file gives rules or problems with a place, never a crash", async () => {
    const good = readDocument(recipes().join("\n")).value;
    const places = (value, path = []) => [
      path,
      ...(typeof value === "object" && value
        ? Object.keys(value).flatMap((key) => places(value[key], [...path, key]))
        : []),
    ];
    await fc.assert(
      fc.property(fc.constantFrom(...places(good).slice(1)), fc.jsonValue({ maxDepth: 2 }), (path, junk) => {
        const damaged = structuredClone(good);
        path.slice(0, -1).reduce((value, key) => value[key], damaged)[path.at(-1)] = junk;
        for (const { line, message } of problemsOf(JSON.stringify(damaged, null, 1))) {
          expect(line).toBeGreaterThan(1);
          expect(message).not.toMatch(/undefined|Expected ,|Expected \./);
        }
      }),
      { numRuns: 400 },
    );
  });
});

test("keys that only tune ContextMod load with a note, and surprises with a warning", () => {
  const { notes, warnings } = loadRules(`
caching: false
polling: [{pollOn: unmoderated, interval: 10}]
checks:
  - name: karma farms
    kind: comment
    itemIs: [{spoiler: true}]
    rules: [{kind: recentActivity, thresholds: [{subreddits: [FreeKarma]}]}]
    actions: [{kind: ban}]
  - name: with more to go on
    kind: comment
    rules: [{kind: recentActivity, thresholds: [{subreddits: [FreeKarma]}]}, {kind: repeatActivity}]
    actions: [{kind: ban}]
`);
  expect(notes.map(({ path }) => path)).toEqual(["caching", "polling[0].interval"]);
  expect(warnings.map(({ line, message }) => `${line} ${message}`)).toEqual([
    "3 Without newComm, comment checks do not see new comments.",
    expect.stringMatching(/^5 This check can ban for activity in other subreddits alone/),
    "7 A comment has no spoiler, so this is not tested on one.",
  ]);
});

function docExamples() {
  return [...readFileSync("docs/rules.md", "utf8").matchAll(/^```(?:yaml|json5)\n(.*?)^```/gms)].map(
    ([, example]) => example,
  );
}

/** The checks of all examples, as one list. */
function recipes() {
  return docExamples()
    .filter((example) => example.startsWith("checks:\n"))
    .map((example) => example.slice("checks:\n".length));
}

test("every example in our docs loads without a warning", () => {
  expect(docExamples().length).toBeGreaterThan(4);
  for (const example of docExamples()) expect(loadRules(example).warnings).toEqual([]);
});

const corpus = join(process.env.MODROOM_CORPUS ?? "", "contextmod");
describe.skipIf(!process.env.MODROOM_CORPUS || !existsSync(corpus))("ContextMod's published examples", () => {
  const files = () => readdirSync(corpus, { recursive: true }).filter((name) => /\.(yaml|json5)$/.test(name));

  test("each loads, or is refused at the place that is wrong", () => {
    expect(files().length).toBeGreaterThan(50);
    for (const name of files()) {
      const text = readFileSync(join(corpus, name), "utf8");
      const [first] = problemsOf(text);
      const at = first && text.split("\n")[first.line - 1];
      if (/regex.match/.test(name)) expect(first.message, name).toContain("one regex rule, with no check");
      else if (name.includes("flowControl")) expect(at).toContain("actions:");
      else if (name.includes("usernoteFilter"))
        expect(loadRules(text).warnings[0].message).toMatch(/only makes cards.*"author"/);
      else expect(describeRules(loadRules(text)), name).toMatch(/^[12] checks? /);
    }
  });

  test("the lone rules load inside a check", () => {
    for (const name of files().filter((one) => /regex.match/.test(one))) {
      const rules = [readDocument(readFileSync(join(corpus, name), "utf8")).value];
      expect(problemsOf(JSON.stringify([{ name: "c", kind: "comment", rules }])), name).toEqual([]);
    }
  });

  test("every key that ContextMod's schema gives the covered parts is known here", () => {
    const { definitions, properties } = JSON.parse(readFileSync(join(corpus, "schema.json"), "utf8"));
    const inCheck = (fields) => [{ name: "c", kind: "comment", ...fields }];
    const rule = (fields) => inCheck({ rules: [fields] });
    const window = (fields) => rule({ kind: "repeatActivity", window: { count: 1, ...fields } });
    const actions = [
      "Remove",
      "Approve",
      "Report",
      "Comment",
      "Lock",
      "Flair",
      "UserFlair",
      "Ban",
      "UserNote",
      "ModNote",
    ];
    const rules = {
      AttributionJSONConfig: "attribution",
      RecentActivityRuleJSONConfig: "recentActivity",
      RepeatActivityJSONConfig: "repeatActivity",
      HistoryJSONConfig: "history",
      AuthorRuleJSONConfig: "author",
      RegexRuleJSONConfig: "regex",
    };
    const homes = {
      ...Object.fromEntries(
        actions.map((name) => [
          `${name}ActionJson`,
          (keys) => inCheck({ actions: [{ ...keys, kind: name.toLowerCase() }] }),
        ]),
      ),
      ...Object.fromEntries(Object.entries(rules).map(([name, kind]) => [name, (keys) => rule({ ...keys, kind })])),
      RunConfigData: (keys) => ({ runs: [keys] }),
      CommentCheckConfigData: inCheck,
      PollingOptions: (keys) => ({ checks: [], polling: [keys] }),
      AuthorCriteria: (keys) => inCheck({ authorIs: [keys] }),
      UserNoteCriteria: (keys) => inCheck({ authorIs: [{ userNotes: [keys] }] }),
      ModNoteCriteria: (keys) => inCheck({ authorIs: [{ modActions: [keys] }] }),
      ModLogCriteria: (keys) => inCheck({ authorIs: [{ modActions: [keys] }] }),
      SubmissionState: (keys) => inCheck({ itemIs: [keys] }),
      CommentState: (keys) => inCheck({ itemIs: [keys] }),
      SubredditCriteria: (keys) => window({ subreddits: [keys] }),
      FullActivityWindowConfig: window,
      PreHistoryFiltersConfig: (pre) => window({ filterOn: { pre } }),
      AttributionCriteria: (keys) => rule({ kind: "attribution", criteria: [keys] }),
      HistoryCriteria: (keys) => rule({ kind: "history", criteria: [keys] }),
      RegexCriteria: (keys) => rule({ kind: "regex", criteria: [keys] }),
      ActivityThreshold: (keys) => rule({ kind: "recentActivity", thresholds: [keys] }),
    };
    const unknownKeys = (home, known) => {
      const file = home(Object.fromEntries([...Object.keys(known), "noSuchKey"].map((key) => [key, null])));
      return problemsOf(JSON.stringify(file)).flatMap(
        ({ message }) => /^There is no key "(.*?)"/.exec(message)?.[1] ?? [],
      );
    };
    expect(unknownKeys((keys) => keys, properties)).toEqual(["noSuchKey"]);
    for (const [name, home] of Object.entries(homes))
      expect(unknownKeys(home, definitions[name].properties), name).toEqual(["noSuchKey"]);
  });
});
