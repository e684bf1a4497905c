import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { effectOn } from "../../../src/features/rules/dispatches/change.ts";
import { loadRules } from "../../../src/features/rules/format/load.ts";
import { changedMeanings } from "../../../src/features/rules/upgrade/changes.ts";
import { comment, daysAgo, judge, kindOf, post, problemsOf, triggers, tryRule } from "../../support/rules.ts";

/** For each action its first request, or why there is none. */
async function plansOf(actions, item = comment(), given = {}) {
  const { results } = await judge([{ name: "c", kind: kindOf(item), actions }], item, given);
  return results[0].actions.map(({ plan }) => plan.steps?.[0].request ?? plan);
}
const runs = async (action, item, given) => "type" in (await plansOf([action], item, given))[0];

describe("an action is skipped", () => {
  test("if it is a comment on a post's parent, or the team's answer to what is not removed", async () => {
    expect(await runs({ kind: "comment", content: "x", targets: "parent" }, post())).toBe(false);
    const asTeam = { kind: "comment", content: "x", asModTeam: true };
    expect(await plansOf([asTeam, { kind: "remove" }, asTeam])).toMatchObject([
      { unneeded: expect.any(String) },
      { type: "remove" },
      { type: "comment" },
    ]);
  });

  test.each([
    [{ content: "Spam" }, ["spamwarn", "More spam"], false],
    [{}, ["spamwarn", "Anything"], false],
    [{ content: "Spam" }, ["gooduser", "Spam"], true],
    [{ content: "{{item.kind}}" }, ["spamwarn", "comment"], true],
    [{ content: "Spam", existingNoteCheck: false }, ["spamwarn", "Spam"], true],
    [{ content: "Spam", existingNoteCheck: true, allowDuplicate: true }, ["spamwarn", "Spam"], true],
    [{ content: "Spam", existingNoteCheck: false, allowDuplicate: false }, ["spamwarn", "Spam"], false],
  ])("or not if it is the usernote %j after %j on another item", async (keys, [type, text], added) => {
    const usernotes = [
      { type, text, link: "l,other" },
      { type: "spamwarn", text: "Spam", link: "l,older" },
    ];
    expect(await runs({ kind: "usernote", type: "spamwarn", ...keys }, comment(), { usernotes })).toBe(added);
  });

  test("if it is a mod note like the latest, which must be on the same item unless it names none", async () => {
    const note = (text) => ({ type: "NOTE", note: text, label: "SPAM_WATCH", itemId: null });
    const action = { kind: "modnote", content: "Spam", referenceActivity: false };
    expect(await runs(action, comment(), { record: [{ type: "REMOVAL" }, note("spam again")] })).toBe(false);
    expect(await runs(action, comment(), { record: [note("Fine"), note("Spam")] })).toBe(true);
    expect(await runs({ ...action, referenceActivity: true }, comment(), { record: [note("Spam")] })).toBe(true);
  });

  test("if it is a message or a post with no proper address", async () => {
    const message = (to, asSubreddit = false) => ({ kind: "message", content: "x", to, asSubreddit });
    const link = { kind: "submission", title: "x", url: "{{item.title}}" };
    const plans = await plansOf([message("/u/Ann"), message("u_Bob"), message("a b"), message("r/Log", true), link]);
    expect(plans.map((plan) => plan.to ?? Object.keys(plan)[0])).toEqual([
      "Ann",
      "Bob",
      ...Array(3).fill("unavailable"),
    ]);
  });
});

test("a message to an author whose name begins like a profile's goes to that author", async () => {
  const message = { kind: "message", content: "x", to: "{{item.author}}" };
  expect(await plansOf([message], comment("x", { author: "u_Bob" }))).toMatchObject([{ to: "u_Bob" }]);
});

test("a filter sees what earlier actions do, unless they are a dry run, and counts no note twice", async () => {
  const item = comment();
  const note = { kind: "usernote", type: "spamwarn", allowDuplicate: true };
  const strikes = { userNotes: [{ type: "spamwarn", search: "total", count: ">= 2" }] };
  const lockIf = (filters) => ({ kind: "lock", ...filters });
  const locks = async (first, filters, given) =>
    (await plansOf([first, lockIf(filters)], item, given))[1].type === "lock";
  expect(await locks({ kind: "remove" }, { itemIs: { removed: false } })).toBe(false);
  expect(await locks({ kind: "remove", dryRun: true }, { itemIs: { removed: false } })).toBe(true);
  expect(await locks({ kind: "dispatch", delay: "1 hour", identifier: "a" }, { itemIs: { dispatched: "a" } })).toBe(
    true,
  );
  expect(
    await locks({ kind: "cancelDispatch", identifier: null }, { itemIs: { dispatched: true } }, { dispatches: [null] }),
  ).toBe(false);
  const [{ link }] = await plansOf([note], item);
  const withNoteOn = (link) => ({ usernotes: [{ type: "spamwarn", text: "", link, createdAt: daysAgo(1) }] });
  expect(await locks(note, { authorIs: strikes }, withNoteOn("l,other"))).toBe(true);
  expect(await locks(note, { authorIs: strikes }, withNoteOn(link))).toBe(false);
});

test("templates see the author's account and notes as text, and ask only for what they name", async () => {
  const content =
    "{{item.author}} {{{item.author}}} {{item.author.totalKarma}} {{item.author.age}} {{item.notes.current.text}} {{item.op}}";
  const usernotes = [{ type: "ban", text: "*bad*", moderator: "mod", createdAt: daysAgo(1) }];
  expect(
    await plansOf(
      [
        { kind: "comment", content, footer: false },
        { kind: "flair", css: "{{item.kind}}" },
      ],
      post(),
      { usernotes },
    ),
  ).toMatchObject([{ text: String.raw`Some\_User Some\_User 100 3 months \*bad\* true` }, { css: "submission" }]);
  const plain = [{ name: "c", kind: "comment", actions: [{ kind: "report", content: "{{item.author}}" }] }];
  expect((await judge(plain, comment())).asked).toEqual([]);
});

test("with skip or replace, one dispatch at most waits under an identifier", async () => {
  const identifier = fc.constantFrom("a", "b");
  const change = fc.oneof(
    fc.record({ type: fc.constant("dispatch"), identifier, onExisting: fc.constantFrom("skip", "replace") }),
    fc.record({ type: fc.constant("cancel"), identifiers: fc.array(identifier) }),
  );
  await fc.assert(
    fc.property(fc.array(change), (changes) => {
      let waiting = [];
      const expected = new Set();
      for (const one of changes) {
        const { cancels, adds } = effectOn({ ...one, itemIds: ["t1_a"] }, "t1_a", waiting);
        waiting = [
          ...waiting.filter((old) => !cancels.includes(old)),
          ...(adds ? [{ identifier: one.identifier }] : []),
        ];
        if (one.type === "dispatch") expected.add(one.identifier);
        for (const name of one.identifiers ?? []) expected.delete(name);
      }
      expect(waiting.map((one) => one.identifier).toSorted()).toEqual([...expected].toSorted());
    }),
  );
});

describe("repost", () => {
  const title = "My fern has grown a new leaf";
  const rule = (criterion) => ({ kind: "repost", criteria: [criterion] });
  const own = post({ title });
  const found = {
    title: [own, post({ title, createdAt: daysAgo(2) }), post({ title: `${title}!`, createdAt: daysAgo(40) })],
  };
  const time = (testOn, condition) => ({ time: { test: [{ testOn, condition }] } });
  const occurring = (criteria, condition = "AND") => ({ occurrences: { condition, criteria } });

  test.each([
    [{}, true],
    [{ window: 1 }, false],
    [{ window: "1 day" }, false],
    [{ searchOn: ["url"] }, false],
    [{ searchOn: [{ kind: "title", minWordCount: 7 }] }, false],
    [{ searchOn: [{ kind: "title", transformations: [{ search: "/fern.*/", replace: "" }] }] }, false],
    [occurring([{ count: { test: ["> 1", "< 3"] } }]), true],
    [occurring([{ count: { test: ["> 2"] } }, time("oldest", "> 30 days")]), false],
    [occurring([{ count: { test: ["> 2"] } }, time("oldest", "> 30 days")], "OR"), true],
    [occurring([time("newest", "> 3 days")]), false],
    [occurring([time("any", "> 3 days")]), true],
    [{ ...occurring([time("all", "> 3 days")]), searchOn: ["url"] }, false],
    [{ occurredAt: { criteria: [{ testOn: "all", condition: "< 3 days" }] } }, false],
  ])("with %j triggers: %s", async (criterion, expected) => {
    expect(await triggers(rule(criterion), own, { found })).toBe(expected);
  });

  test("never takes the original for a repost of what came after it", async () => {
    const original = post({ title, createdAt: daysAgo(3) });
    const later = { title: [own], duplicatesOf: [post({ title, crosspostOf: original.id })] };
    expect(await triggers(rule({ searchOn: ["title", "crossposts"] }), original, { found: later })).toBe(false);

    const joke = "Turning over a new leaf, I see";
    const isRepost = (otherAt) =>
      triggers(rule({}), comment(joke, { postId: original.id, createdAt: daysAgo(1) }), {
        others: [original],
        found: { title: [post({ id: "t3_copy", title, createdAt: daysAgo(2) })] },
        topComments: { t3_copy: [comment(joke, { createdAt: otherAt })] },
      });
    expect([await isRepost(daysAgo(1.5)), await isRepost(daysAgo(0.5))]).toEqual([true, false]);
  });

  test("looks under crossposts only when they are named, and says so on loading", async () => {
    const crosspost = post({ title, crosspostOf: own.id });
    const answer = comment("Turning over a new leaf", { postId: own.id });
    const topComments = { [crosspost.id]: [comment(answer.body)] };
    const given = { others: [own], found: { duplicatesOf: [crosspost] }, topComments };
    expect(await triggers(rule({}), answer, given)).toBe(false);
    expect(await triggers(rule({ searchOn: ["crossposts"] }), answer, given)).toBe(true);
    const file = JSON.stringify([{ name: "c", kind: "submission", rules: [rule({ searchOn: ["crossposts"] })] }]);
    expect(loadRules(file).warnings).toMatchObject([{ message: expect.stringContaining("ignores crossposts") }]);
  });

  test("asks no host but Reddit", async () => {
    for (const search of ["external", { kind: ["title", "external"] }]) {
      const file = JSON.stringify([{ name: "c", kind: "comment", rules: [rule({ searchOn: [search] })] }]);
      expect(problemsOf(file)).toMatchObject([{ message: expect.stringContaining("cannot search on external") }]);
    }
    const video = post({
      id: "t3_thread",
      url: "https://www.youtube.com/watch?v=a-1",
      traits: { media: { provider: "YouTube" } },
    });
    expect(await tryRule(rule({}), comment(), { others: [video] })).toMatchObject({ outcome: "unavailable" });
    const { asked } = await tryRule(rule({ searchOn: ["url"] }), comment(), { others: [video] });
    expect(asked).toContain("url https://youtu.be/a-1");
  });
});

test("a dispatch that has nowhere to go is named on loading", () => {
  const actions = ["first", "First.Own", "first.other", "second"].map((goto) => ({
    kind: "dispatch",
    delay: "1 hour",
    goto,
  }));
  const { warnings } = loadRules(
    JSON.stringify({
      polling: ["newComm"],
      runs: [{ name: "first", checks: [{ name: "own", kind: "comment", actions }] }],
    }),
  );
  expect(warnings.map(({ path }) => path)).toEqual([2, 3].map((at) => `runs[0].checks[0].actions[${at}].goto`));
});

test("an upgrade names the actions whose meaning has changed, and no others", () => {
  const file = `- name: c
  kind: submission
  actions:
    - {kind: usernote, type: ban, content: Spam}
    - {kind: usernote, type: ban, content: '{{item.title}}'}
    - {kind: usernote, type: ban, existingNoteCheck: true, allowDuplicate: true}
    - {kind: modnote, referenceActivity: false}
    - {kind: comment, content: x, targets: parent}
    - {kind: lock, itemIs: {locked: false}}
    - {kind: remove, itemIs: {is_self: true}}`;
  expect([...changedMeanings(file).values()].flat()).toEqual([4, 6, 7, 8, 9]);
});
