import { describe, expect, test } from "vitest";
import { comment, daysAgo, judge, kindOf, post } from "../../support/rules.ts";

const passes = async (filters, item, given) =>
  (await judge([{ name: "c", kind: kindOf(item), ...filters }], item, given)).results[0].outcome === "triggered";

describe("authorIs", () => {
  const item = post({ traits: { authorFlair: { text: "Unverified", css: "grey", color: "#AABBCC" } } });
  const usernotes = [
    { type: "spamwarn", text: "Posted a shop link", createdAt: daysAgo(1), link: `l,${item.id.slice(3)}` },
    { type: "spamwarn", text: "Again", createdAt: daysAgo(10), link: "" },
    { type: "gooduser", text: "Helpful", createdAt: daysAgo(20), link: "" },
    { type: "spamwarn", text: "First", createdAt: daysAgo(30), link: "" },
  ];
  const entry = {
    note: null,
    label: null,
    action: null,
    details: null,
    description: null,
    itemId: null,
    createdAt: daysAgo(2),
  };
  const record = [
    { ...entry, type: "REMOVAL", action: "removecomment", details: "remove", itemId: "t1_a" },
    { ...entry, type: "NOTE", note: "Watch this one", label: "SPAM_WATCH" },
    { ...entry, type: "REMOVAL", action: "removelink", itemId: "t3_b", createdAt: daysAgo(40) },
  ];
  const given = { usernotes, record, approved: true, account: { description: "See my LINKS below" } };

  test.each([
    [{ name: ["some"] }, { name: ["other"] }],
    [{ name: ["/^some/"] }, { name: ["/^user/"] }],
    [{ isMod: false }, { isMod: true }],
    [{ flairText: "verified" }, { flairText: "/^verified/" }],
    [{ flairText: ["x", "/verified/"] }, { flairText: false }],
    [{ flairCssClass: true }, { flairCssClass: "green" }],
    [{ flairTemplate: false }, { flairTemplate: true }],
    [{ flairBackgroundColor: "aabbcc" }, { flairBackgroundColor: "aabbcd" }],
    [{ age: ">= 100 days" }, { age: "> 100 days" }],
    [{ age: "< 4 months" }, { age: "< 3 months" }],
    [{ linkKarma: "<= 25" }, { linkKarma: "< 25" }],
    [{ commentKarma: ">= 75%" }, { commentKarma: "> 75%" }],
    [{ totalKarma: "> 99" }, { totalKarma: "> 100" }],
    [{ verified: true }, { verified: false }],
    [{ shadowBanned: false }, { shadowBanned: true }],
    [{ description: "my links" }, { description: "$" }],
    [{ isContributor: true }, { isContributor: false }],
    [{ userNotes: [{ type: "spamwarn" }] }, { userNotes: [{ type: "gooduser" }] }],
    [
      { userNotes: [{ type: "spamwarn", search: "total", count: ">= 75%" }] },
      { userNotes: [{ type: "spamwarn", search: "total", count: "> 3" }] },
    ],
    [
      { userNotes: [{ type: "spamwarn", search: "total", count: ">= 2 in 2 weeks" }] },
      { userNotes: [{ type: "spamwarn", search: "total", count: ">= 2 in 1 week" }] },
    ],
    [
      { userNotes: [{ type: "spamwarn", search: "consecutive", count: ">= 2 asc" }] },
      { userNotes: [{ type: "spamwarn", search: "consecutive", count: ">= 3" }] },
    ],
    [
      { userNotes: [{ type: "spamwarn", note: "SHOP", referencesCurrentActivity: true }] },
      { userNotes: [{ type: "spamwarn", referencesCurrentActivity: false }] },
    ],
    [{ modActions: [{ noteType: "SPAM_WATCH", note: "watch" }] }, { modActions: [{ noteType: "BAN" }] }],
    [
      { modActions: [{ type: "REMOVAL", search: "total", count: ">= 2" }] },
      { modActions: [{ type: "REMOVAL", search: "total", count: ">= 2 in 1 month" }] },
    ],
    [
      { modActions: [{ action: "remove", activityType: "comment" }] },
      { modActions: [{ action: "remove", activityType: "submission" }] },
    ],
  ])("%j passes and %j does not", async (fitting, other) => {
    expect([
      await passes({ authorIs: [fitting] }, item, given),
      await passes({ authorIs: [other] }, item, given),
    ]).toEqual([true, false]);
    expect([
      await passes({ authorIs: { exclude: [fitting] } }, item, given),
      await passes({ authorIs: { exclude: [other] } }, item, given),
    ]).toEqual([false, true]);
  });

  test("an excluded set lets through only what has none of its properties, and sets join by excludeCondition", async () => {
    const exclude = [{ name: ["some_user"] }, { isMod: true }];
    expect(await passes({ authorIs: { exclude: [{ name: ["some_user"], isMod: true }] } }, item)).toBe(false);
    expect(await passes({ authorIs: { exclude } }, item)).toBe(false);
    expect(await passes({ authorIs: { exclude, excludeCondition: "OR" } }, item)).toBe(true);
  });

  test("what is free is tested first, and decides even where the account is unavailable", async () => {
    const { asked } = await judge(
      [{ name: "c", kind: "submission", authorIs: { age: "< 1 day", flairText: "other" } }],
      item,
    );
    expect(asked).toEqual([]);
    expect(await passes({ authorIs: [{ age: "< 1 day" }, { flairText: true }] }, item, { account: "missing" })).toBe(
      true,
    );
    expect(await passes({ authorIs: { shadowBanned: true } }, item, { account: "missing" })).toBe(true);
  });
});

describe("itemIs", () => {
  const reports = [
    { reason: "It is Spam", count: 2 },
    { reason: "rude", count: 1 },
    { reason: "look", count: 1, moderator: "a_mod" },
  ];
  const thread = post({
    id: "t3_thread",
    title: "Weekly thread",
    flairText: "Help",
    upvoteShare: 0.45,
    createdAt: daysAgo(1),
    removedBy: "AutoModerator",
    traits: { nsfw: true, filtered: true, reports },
  });
  const parent = comment("x", { parentId: "t3_thread" });
  const reply = comment("x", { parentId: parent.id, byOp: true, approvedBy: "The_Bot", score: 5 });
  const given = {
    others: [thread, parent],
    earlierReports: [{ reason: "It is Spam", count: 1 }],
    sources: ["unmoderated"],
  };

  test.each([
    [
      thread,
      { removed: false, filtered: true, approved: false, deleted: false, spam: false, locked: false },
      { removed: true },
    ],
    [
      post({ removedBy: "AutoModerator" }),
      { removed: "automod" },
      { removed: { name: "automod", behavior: "exclude" } },
    ],
    [
      thread,
      { over_18: true, is_self: true, spoiler: false, pinned: false, isRedditMediaDomain: false },
      { stickied: true },
    ],
    [thread, { title: "/^weekly/" }, { title: "/^weekly/g" }],
    [thread, { title: "LY THR" }, { title: "[Weekly]" }],
    [
      thread,
      { link_flair_text: "help", link_flair_css_class: false, flairTemplate: false },
      { link_flair_text: false },
    ],
    [thread, { upvoteRatio: 45 }, { upvoteRatio: "< 45" }],
    [thread, { age: ">= 24 hours" }, { age: "> 24 hours" }],
    [thread, { createdOn: "sunday" }, { createdOn: ["monday", "sat"] }],
    [thread, { createdOn: "* 12 14 6 *" }, { createdOn: "* 13 * * *" }],
    [thread, { reports: ">= 4" }, { reports: "> 4" }],
    [thread, { reports: ">= 1 mod" }, { reports: "> 3 users" }],
    [thread, { reports: '>= 2 user "spam"' }, { reports: "> 50% /spam/" }],
    [thread, { reports: ">= 3 in 30 minutes" }, { reports: '>= 2 "spam" in 1 hour' }],
    [thread, { source: "poll" }, { source: ["poll:modqueue", "user"] }],
    [reply, { approved: "self", op: true }, { approved: ["a_mod"] }],
    [reply, { score: ">= 5" }, { score: "> 5" }],
    [reply, { depth: "<= 1" }, { depth: "> 1" }],
    [reply, { depth: "> 0" }, { depth: "< 1" }],
    [reply, { submissionState: [{ link_flair_text: "Help" }] }, { submissionState: [{ over_18: false }] }],
    [reply, { authorFlairText: false, over_18: true }, { authorFlairCssClass: true }],
  ])("case %# passes one filter and not the other", async (item, fitting, other) => {
    expect([await passes({ itemIs: [fitting] }, item, given), await passes({ itemIs: [other] }, item, given)]).toEqual([
      true,
      false,
    ]);
  });
});

test("a check's filter is merged with the default, and the file's default holds for the run as well", async () => {
  const triggers = async (home, filterCriteriaDefaults, itemIs) => {
    const checks = [{ name: "c", kind: "submission", itemIs }];
    const file = home === "file" ? { filterCriteriaDefaults, checks } : { runs: [{ filterCriteriaDefaults, checks }] };
    return (await judge(file, post({ locked: true }))).results[0].outcome === "triggered";
  };
  const itemIs = [{ locked: false }];
  expect(await triggers("run", { itemIs })).toBe(false);
  expect(await triggers("run", { itemIs }, [{ spoiler: false }])).toBe(true);
  expect(await triggers("file", { itemIs }, [{ spoiler: false }])).toBe(false);
  const excluding = { itemIs: { exclude: [{ locked: true }] } };
  expect(await triggers("run", excluding, { exclude: [{ spoiler: true }] })).toBe(false);
  expect(await triggers("run", excluding, { exclude: [{ locked: false }] })).toBe(true);
  expect(await triggers("run", { ...excluding, itemIsBehavior: "replace" }, { exclude: [{ spoiler: true }] })).toBe(
    true,
  );
  expect(await triggers("run", { ...excluding, itemIsBehavior: "replace" })).toBe(false);
});
