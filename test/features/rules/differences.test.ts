import { expect, test } from "vitest";
import { loadRules } from "../../../src/features/rules/format/load.ts";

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
])("loading warns where ContextMod does not follow %s, and only there", (key, mangled, followed) => {
  const warned = (file) =>
    loadRules(JSON.stringify(file)).warnings.filter(({ message }) => message.startsWith("ContextMod"));
  expect(warned(mangled).map(({ path }) => path.split(".").at(-1))).toEqual([key]);
  expect(warned(followed)).toEqual([]);
});
