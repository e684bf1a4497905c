import { expect, test } from "vitest";
import { loadRules } from "../../../src/features/rules/format/load.ts";
import { freshWarnings } from "../../../src/features/rules/wording.ts";
import { comment, tryRule } from "../../support/rules.ts";

const inCheck = (fields, top = {}) => ({
  polling: ["newSub"],
  checks: [{ name: "c", kind: "submission", ...fields }],
  ...top,
});
const rule = (fields) => inCheck({ rules: [fields] });
const regex = (fields) => rule({ kind: "regex", criteria: [{ regex: "/a/", ...fields }] });
const repeats = (fields) => rule({ kind: "repeatActivity", ...fields });
const share = (fields) => rule({ kind: "attribution", criteria: [{ window: 100, ...fields }] });
const recent = (fields) => rule({ kind: "recentActivity", thresholds: [fields] });
const author = (fields) => inCheck({ authorIs: fields });
const item = (fields) => inCheck({ itemIs: fields });
const window = (fields) => repeats({ window: fields });
const recentIn = (window) => rule({ kind: "recentActivity", window, thresholds: [{}] });
const only = { include: ["a"] };

// The key that is warned of, a file that ContextMod mangles, and one like it that it does not.
test.each([
  [
    "postTrigger",
    inCheck({}, { postCheckBehaviorDefaults: { postTrigger: "next" } }),
    inCheck({}, { postCheckBehaviorDefaults: { postFail: "next" } }),
  ],
  [
    "postFail",
    ...["stop", "next"].map((postFail) => ({ runs: [{ postFail: "next", checks: inCheck({ postFail }).checks }] })),
  ],
  ["kind", [{ name: "c", kind: "comment" }], [{ name: "c", kind: "submission" }]],
  ["enable", repeats({ enable: false }), inCheck({ enable: false })],
  ["itemIs", rule({ itemIs: {}, rules: [{ kind: "repeatActivity" }] }), repeats({ itemIs: {} })],
  [
    "rules[1]",
    ...[90, undefined].map((matchScore) =>
      inCheck({ rules: [{ kind: "repeatActivity" }, { kind: "repeatActivity", matchScore }] }),
    ),
  ],
  [
    "excludeCondition",
    ...["OR", "AND"].map((excludeCondition) => author({ exclude: [{ flairText: "a" }], excludeCondition })),
  ],
  ["name", author({ name: ["u/a"] }), author({ name: ["a"] })],
  ["flairText", author({ flairText: "/a/u" }), author({ flairText: "/a\\/b/i" })],
  ["verified", author({ verified: true }), author({ isContributor: true })],
  ["commentKarma", author({ commentKarma: "> 5%" }), author({ linkKarma: "> 5%" })],
  ["shadowBanned", author({ shadowBanned: false, age: "< 2 days" }), author({ shadowBanned: false })],
  ["search", ...["consecutive", "total"].map((search) => author({ userNotes: [{ type: "a", search }] }))],
  [
    "action",
    author({ modActions: [{ action: "remove" }] }),
    author({ modActions: [{ action: "remove", type: "REMOVAL" }] }),
  ],
  ["approved", item({ exclude: [{ approved: true }] }), item({ include: [{ approved: true }] })],
  [
    "removed",
    item({ exclude: [{ name: "n", criteria: { removed: "a_mod" } }] }),
    item({ exclude: [{ removed: true }] }),
  ],
  ["createdOn", item({ createdOn: "Monday" }), item({ createdOn: "monday" })],
  ["reports", item({ reports: "> 50% mod" }), item({ reports: '> 2 user "spam" in 1 hour' })],
  ["regex", regex({ regex: "a" }), regex({})],
  ["testOn", regex({ testOn: ["url"] }), regex({ testOn: ["title"] })],
  [
    "activityMatchThreshold",
    ...["< 3", "> 3"].map((activityMatchThreshold) => regex({ window: 9, activityMatchThreshold })),
  ],
  ["gapAllowance", repeats({ gapAllowance: 1 }), repeats({ gapAllowance: 0 })],
  ["lookAt", ...[{ count: 9 }, 9].map((window) => repeats({ lookAt: "submissions", window }))],
  ["exclude", share({ exclude: ["a"] }), share({ window: { count: 9, subreddits: { exclude: ["a"] } } })],
  ["subredditThreshold", recent({ subredditThreshold: "> 1" }), recent({ threshold: "> 1" })],
  ["subreddits", recent({ subreddits: ["r/a"] }), recent({ subreddits: ["a", "/b/"] })],
  ["count", ...[5, 200].map((count) => window({ count, duration: "9 days" }))],
  [
    "exclude",
    ...[{ exclude: ["a"] }, only].map((subreddits) => window({ count: 9, filterOn: { post: { subreddits } } })),
  ],
  [
    "commentState",
    ...[{ op: true }, { include: [{ op: true }] }].map((commentState) => window({ count: 9, commentState })),
  ],
  [
    "include",
    ...[[{ over18: true }], ["b"]].map((more) =>
      recentIn({ count: 100, filterOn: { pre: { max: 300, subreddits: { include: ["a", ...more] } } } }),
    ),
  ],
  [
    "include",
    ...[window, recentIn].map((owner) => owner({ count: 9, subreddits: { include: ["a", { over18: true }] } })),
  ],
  ["subreddits", recent({ subreddits: ["/a/gi"] }), recent({ subreddits: ["/dog/i"] })],
  [
    "subreddits",
    recent({ subreddits: [{ name: "n", criteria: { name: "a" } }] }),
    recent({ subreddits: [{ name: "a" }] }),
  ],
  [
    "chunkSize",
    ...[20, 100].map((chunkSize) =>
      recentIn({ count: 100, chunkSize, filterOn: { pre: { max: 40, subreddits: only } } }),
    ),
  ],
  ["post", ...[{}, { subreddits: only }].map((post) => window({ count: 9, filterOn: { post } }))],
  ["window", window("3 Days"), window("3days")],
  ["window", window("100"), window("P1DT12H")],
  ["duration", window({ duration: "1.5 days" }), window({ duration: { days: 1.5 } })],
  ["age", author({ age: "< 30days" }), author({ age: "<30 days" })],
  ["threshold", repeats({ threshold: ">=3times" }), recent({ threshold: ">=3times" })],
  ["score", item({ score: "< 2,5" }), item({ score: "< 2.5" })],
  ["upvoteRatio", item({ upvoteRatio: "50" }), item({ upvoteRatio: 50 })],
  ["title", item({ title: " /a/" }), item({ title: " a" })],
  ["note", ...["/a/g", "/a/i"].map((note) => author({ userNotes: [{ type: "a", note }] }))],
  [
    "modActions[0]",
    ...[{}, { type: "NOTE" }].map((more) => author({ modActions: [{ referencesCurrentActivity: false, ...more }] })),
  ],
  ["exclude", item({ exclude: [{}] }), item({ exclude: [{ name: "n", criteria: { locked: true } }, "n"] })],
  ["createdOn", item({ createdOn: "* * * * sat,sun" }), item({ createdOn: "*/5 9-17 * * 0,6" })],
  ["source", item({ source: "POLL:newSub" }), item({ source: "poll:NEWSUB" })],
  ["name", author({ name: [] }), author({ name: ["a"] })],
  ["postTrigger", inCheck({ postTrigger: " next" }), inCheck({ postTrigger: "NEXT" })],
  [
    "name",
    ...["a", "b"].map((second) => ({ runs: ["a", second].map((name) => ({ name, checks: inCheck({}).checks })) })),
  ],
])("loading warns where ContextMod does not follow %s, and only there", (key, mangled, followed) => {
  const warned = (file) =>
    loadRules(JSON.stringify(file)).warnings.filter(({ message }) => message.startsWith("ContextMod"));
  expect(warned(mangled).map(({ path }) => path.split(".").at(-1))).toEqual([key]);
  expect(warned(followed)).toEqual([]);
});

test("a line break after a page's regular expression, on which ContextMod fails, is warned of", () => {
  const warnings = (text) =>
    loadRules(JSON.stringify(regex({ regex: "wiki:words" })), { pages: { "wiki:words": { text, revisionId: "1" } } })
      .warnings;
  expect(warnings("/a/\n")).toMatchObject([{ message: expect.stringContaining("line break") }]);
  expect(warnings("/a/")).toEqual([]);
});

test.each([
  [{ exclude: [{ name: "Aaa", isUserProfile: false }] }, "Plants, Bbb, u_Aaa"],
  [{ exclude: [{ name: "/aaa/", isUserProfile: true }] }, "Plants, Aaa, Bbb"],
  [{ include: [{ over_18: true }] }, ""],
  [{ exclude: ["Aaa", "Bbb"], excludeCondition: "OR" }, "Plants, u_Aaa"],
  [{ include: [{ name: "n", criteria: { name: "Aaa", isUserProfile: true } }] }, "u_Aaa"],
])("a window with the subreddits %j holds what ContextMod's does", async (subreddits, kept) => {
  const history = ["Aaa", "Bbb", "u_Aaa"].map((subreddit) => comment("x", { subreddit }));
  const counting = { kind: "recentActivity", window: { count: 9, subreddits }, thresholds: [{}] };
  expect((await tryRule(counting, comment(), { history })).data.subSummary).toBe(kept);
});

test("an edit that adds a warning in the words of an older one is told, and one that only moves lines is not", () => {
  const warningsOf = (...rules) => loadRules(JSON.stringify(inCheck({ rules }), null, 1)).warnings;
  const old = { kind: "repeatActivity", exclude: ["a"] };
  const added = { kind: "attribution", criteria: [{ window: 9, include: ["a"] }] };
  const fresh = (...rules) => freshWarnings(warningsOf(...rules), warningsOf(old)).map(({ path }) => path);
  expect(fresh({ kind: "repeatActivity", threshold: "> 9" }, old)).toEqual([]);
  expect(fresh(added, old)).toEqual(["checks[0].rules[0].criteria[0].include"]);
  expect(fresh({ ...old, threshold: "> 9" }, old)).toHaveLength(2);
});
