import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Unavailable } from "../../../src/features/rules/facts.ts";
import { comment, daysAgo, post, times, triggers, tryRule } from "../../support/rules.ts";

const chatter = (count, fields = {}) => times(count, (index) => comment(`${index}`, fields));
const link = (url, fields = {}) => post({ url, ...fields });
const video = (author) =>
  link(`https://youtu.be/${author}`, {
    traits: { media: { provider: "YouTube", author, authorUrl: `https://www.youtube.com/c/${author}` } },
  });

describe("attribution", () => {
  const rule = (criterion, rest = {}) => ({
    kind: "attribution",
    criteria: [{ window: 100, threshold: "> 10%", ...criterion }],
    ...rest,
  });
  const blog = (count) => times(count, (index) => link(`https://blog.example/${index}`));

  test("a tenth is not over 10%, and one link more is", async () => {
    const [item] = blog(1);
    expect(await triggers(rule(), item, { history: [...blog(1), ...chatter(18)] })).toBe(false);
    const result = await tryRule(rule(), item, { history: [...blog(2), ...chatter(17)] });
    expect(result).toMatchObject({
      outcome: "triggered",
      found: "blog.example is 3 of 20 activities (15%; threshold > 10%)",
    });
    expect(result.data).toMatchObject({
      largestPercent: "15%",
      activityTotal: 20,
      window: "20 Items",
      domainsDelim: "blog.example",
    });
  });

  test("it needs ten activities unless told otherwise", async () => {
    expect(await triggers(rule(), blog(1)[0], { history: blog(8) })).toBe(false);
    expect(await triggers(rule(), blog(1)[0], { history: blog(9) })).toBe(true);
    expect(await triggers(rule({ minActivityCount: 1 }), blog(1)[0])).toBe(true);
  });

  test.each([
    ["channels count apart", { threshold: ">= 4" }, false],
    ["or as one site", { threshold: ">= 4", consolidateMediaDomains: true }, true],
    ["a named channel", { threshold: ">= 2", domains: ["two"] }, true],
    ["or its address", { threshold: ">= 2", domains: ["https://www.youtube.com/c/Two"] }, true],
    ["a part of a domain", { threshold: ">= 1", domains: ["g.example"] }, false],
    ["another channel", { threshold: ">= 1", domains: ["youtube.com/c/Three"] }, false],
    [
      "named sites together",
      { threshold: ">= 5", domains: ["One", "Two", "blog.example"], domainsCombined: true },
      true,
    ],
    ["named sites apart", { threshold: ">= 3", domains: ["One", "Two", "blog.example"] }, false],
    ["the item's own channel", { threshold: ">= 2", domains: ["AGG:SELF"] }, true],
    ["but no more than that", { threshold: ">= 3", domains: ["AGG:SELF"] }, false],
    ["text posts do not count", { threshold: ">= 6" }, false],
    ["unless asked for", { threshold: ">= 6", aggregateOn: ["self"] }, true],
    ["or named", { threshold: ">= 6", domains: ["self.plants"] }, true],
    ["links without media", { threshold: ">= 2", aggregateOn: ["link"] }, false],
    ["a share of all", { threshold: "> 15%" }, false],
    ["a share of posts", { threshold: "> 15%", thresholdOn: "submissions" }, true],
    ["an excluded subreddit", { threshold: ">= 1", exclude: ["plants"], minActivityCount: 0 }, false],
    ["a state that no post has", { threshold: ">= 1", submissionState: { over_18: true } }, false],
  ])("%s", async (_, criterion, expected) => {
    const history = [video("One"), video("Two"), video("Two"), ...blog(1), ...times(6, () => post()), ...chatter(9)];
    expect(await triggers(rule(criterion), video("One"), { history })).toBe(expected);
  });

  test("the item's own domain is no ground against a text post", async () => {
    expect(await triggers(rule({ domains: ["AGG:SELF"] }), post(), { history: times(9, () => post()) })).toBe(false);
  });

  test("criteria join with OR unless told otherwise", async () => {
    const criteria = [">= 5", ">= 6"].map((threshold) => ({ threshold, window: 10, minActivityCount: 5 }));
    expect(await triggers({ kind: "attribution", criteria }, blog(1)[0], { history: blog(4) })).toBe(true);
    expect(
      await triggers({ kind: "attribution", criteria, criteriaJoin: "AND" }, blog(1)[0], { history: blog(4) }),
    ).toBe(false);
  });
});

describe("recentActivity", () => {
  const history = [
    ...chatter(2, { subreddit: "FreeKarma", score: 10 }),
    link("https://a.example/x?utm_source=b", { subreddit: "nsfw_karma" }),
    link("https://a.example/other", { subreddit: "u_Some_User" }),
    ...chatter(5),
  ];
  test.each([
    [{ subreddits: ["r/freekarma"], threshold: ">= 2" }, true],
    [{ subreddits: ["freekarma"], threshold: "> 2" }, false],
    [{ subreddits: ["karma"] }, false],
    [{ subreddits: ["/r/gis", "/r/pics"] }, false],
    [{ subreddits: ["/u/some_user"] }, true],
    [{ subreddits: ["/karma/"], threshold: ">= 30%" }, true],
    [{ subreddits: ["/karma/"], threshold: "> 30%" }, false],
    [{ subreddits: ["/karma/"], subredditThreshold: ">= 2" }, true],
    [{ subreddits: ["/karma/"], subredditThreshold: "> 50%" }, false],
    [{ subreddits: ["freekarma"], karma: ">= 20" }, true],
    [{ subreddits: ["freekarma"], karma: "> 20" }, false],
    [{ subreddits: [{ over18: true }] }, true],
    [{ subreddits: [{ quarantine: true }] }, false],
    [{ subreddits: [{ isOwnProfile: true }] }, true],
    [{ subreddits: ["freekarma"], commentState: { score: "> 10" } }, false],
    [{ subreddits: ["nowhere"], threshold: "< 1" }, true],
  ])("%j is %s", async (threshold, expected) => {
    expect(await triggers({ kind: "recentActivity", thresholds: [threshold] }, comment(), { history })).toBe(expected);
  });

  test("a link post counts only other posts of its link, unless told otherwise", async () => {
    const rule = (rest) => ({ kind: "recentActivity", thresholds: [{ threshold: ">= 2" }], ...rest });
    const item = link("https://a.example/other");
    expect((await tryRule(rule(), link("https://a.example/x"), { history })).data.totalCount).toBe(0);
    expect(await tryRule(rule(), post(), { history })).toMatchObject({ outcome: "failed", asked: [] });
    expect((await tryRule(rule(), item, { history })).data.totalCount).toBe(1);
    expect((await tryRule(rule({ useSubmissionAsReference: false }), item, { history })).data.totalCount).toBe(10);
    expect(
      (await tryRule(rule({ useSubmissionAsReference: false, lookAt: "submissions" }), item, { history })).data
        .totalCount,
    ).toBe(3);
  });
});

describe("repeatActivity", () => {
  const SPAM = "Buy my great plant food today";
  const count = async (options, pattern, item = comment(SPAM)) => {
    const make = {
      A: () => comment(SPAM),
      x: () => comment("Nothing of the kind here"),
      R: () => comment(SPAM, { removedBy: "mod" }),
      U: () => comment(SPAM.toUpperCase()),
      E: () => comment(SPAM, { subreddit: "Elsewhere" }),
    };
    return (
      await tryRule({ kind: "repeatActivity", ...options }, item, { history: [...pattern].map((mark) => make[mark]()) })
    ).data?.largestRepeat;
  };

  test("six in a row trigger, five do not", async () => {
    expect(await triggers({ kind: "repeatActivity" }, comment(SPAM), { history: times(4, () => comment(SPAM)) })).toBe(
      false,
    );
    expect(await triggers({ kind: "repeatActivity" }, comment(SPAM), { history: times(5, () => comment(SPAM)) })).toBe(
      true,
    );
  });

  test.each([
    [{}, "AxAA", 2],
    [{ gapAllowance: 1 }, "AxAA", 4],
    [{}, "RRA", 2],
    [{ keepRemoved: true }, "RRA", 4],
    [{}, "UU", 3],
    [{ caseSensitive: true }, "UU", 1],
    [{ exclude: ["elsewhere"] }, "EEA", 2],
    [{ useSubmissionAsReference: false }, "xxx", 3],
    [{ window: 2 }, "AAAA", 2],
    [{ matchScore: 0 }, "xx", 3],
    [{ transformations: [{ search: "/^nothing.*/", replace: SPAM }] }, "xx", 3],
    [{ transformations: [{ search: "nothing of the kind here", replace: SPAM }] }, "xx", 1],
  ])("%j over %s counts %i", async (options, pattern, expected) => {
    expect(await count(options, pattern)).toBe(expected);
  });

  test("sentences in another script are not alike merely for that", async () => {
    const item = comment("Купите мой корм для растений");
    const repeats = async (text) =>
      (await tryRule({ kind: "repeatActivity" }, item, { history: [comment(text)] })).data.count;
    expect([await repeats(item.body), await repeats("Какая сегодня хорошая погода")]).toEqual([2, 1]);
  });

  test("minWordCount leaves out a short text, but not a link with a short title", async () => {
    expect(await count({ minWordCount: 7 }, "AA")).toBe(1);
    const links = times(3, () => link("https://a.example/x", { title: "Wow" }));
    expect(
      await triggers({ kind: "repeatActivity", threshold: 3, minWordCount: 2 }, links[0], { history: links.slice(1) }),
    ).toBe(true);
  });
});

describe("history", () => {
  const history = [...times(6, () => post({ subreddit: "Cacti" })), ...chatter(2, { byOp: true }), ...chatter(1)];
  test.each([
    [{ comment: "< 30%" }, false],
    [{ comment: "<= 30%" }, true],
    [{ comment: "> 66% OP" }, true],
    [{ comment: "> 67% as OP" }, false],
    [{ comment: ">= 2 OP" }, true],
    [{ submission: ">= 7" }, true],
    [{ submission: "> 7" }, false],
    [{ submission: ">= 7", comment: "> 3" }, false],
    [{ total: ">= 10", minActivityCount: 11 }, false],
    [{ ratio: { window: { count: 100, fetch: "comment" }, threshold: "> 3.3" } }, true],
    [{ ratio: { window: { count: 100, fetch: "comment" }, threshold: "> 340%" } }, false],
  ])("%j is %s", async (criterion, expected) => {
    expect(await triggers({ kind: "history", criteria: [{ window: 100, ...criterion }] }, post(), { history })).toBe(
      expected,
    );
  });

  test("include narrows what is counted, not what it is a share of", async () => {
    const rule = (total) => ({ kind: "history", include: ["cacti"], criteria: [{ window: 100, total }] });
    expect(await triggers(rule(">= 60%"), post(), { history })).toBe(true);
    expect(await triggers(rule("> 60%"), post(), { history })).toBe(false);
  });
});

describe("regex", () => {
  const history = [comment("weed weed"), post({ body: "weed" }), ...chatter(7)];
  const rule = (criterion) => ({ kind: "regex", criteria: [{ regex: "/weed/", ...criterion }] });

  test("counts a match in an adult item of the author's, and does not quote it", async () => {
    const history = [comment("weed two", { traits: { nsfw: true } }), comment("weed three")];
    const inAll = rule({ regex: "/weed \\w+/", window: 10, activityMatchThreshold: ">= 3" });
    const result = await tryRule(inAll, comment("weed one"), { history });
    expect(result).toMatchObject({ quote: 'Matched "weed one", "weed three"', data: { matchCount: 3 } });
  });
  test.each([
    ["weed", {}, true],
    ["Weed", {}, false],
    ["Weed", { regex: "/weed/i" }, true],
    ["weed weed", { matchThreshold: ">= 2" }, true],
    ["weed weed", { matchThreshold: "> 2" }, false],
    ["fern", { window: 10 }, true],
    ["fern", { window: 10, mustMatchCurrent: true }, false],
    ["weed", { window: 10, activityMatchThreshold: ">= 3" }, true],
    ["weed", { window: 10, activityMatchThreshold: "> 3" }, false],
    ["weed", { window: 10, activityMatchThreshold: ">= 3", lookAt: "comments" }, false],
    ["weed", { window: 10, activityMatchThreshold: ">= 30%" }, true],
    ["weed", { window: 10, activityMatchThreshold: "< 3" }, false],
    ["weed", { window: 10, activityMatchThreshold: null, totalMatchThreshold: ">= 4" }, true],
    ["weed", { window: 10, activityMatchThreshold: null, totalMatchThreshold: "> 4" }, false],
  ])("%s with %j is %s", async (body, criterion, expected) => {
    expect(await triggers(rule(criterion), comment(body), { history })).toBe(expected);
  });

  test("a post's address is searched only when asked for", async () => {
    expect(await triggers(rule(), link("https://weed.example"))).toBe(false);
    expect(await triggers(rule({ testOn: ["url"] }), link("https://weed.example"))).toBe(true);
  });

  test("a match in the item itself spares the history", async () => {
    expect(await tryRule(rule({ window: 10 }), comment("weed"), { history })).toMatchObject({
      asked: [],
      quote: 'Matched "weed"',
    });
  });

  test("a runaway pattern is stopped, triggers nothing, and leaves the main thread free", async () => {
    let ticks = 0;
    const ticking = setInterval(() => ticks++, 1);
    const result = await tryRule(rule({ regex: "/^(a+)+$/", matchThreshold: "< 1" }), comment(`${"a".repeat(60)}!`));
    clearInterval(ticking);
    expect(result).toMatchObject({ outcome: "unavailable", found: "a regular expression took too long" });
    expect(ticks).toBeGreaterThan(2);
    expect(await triggers(rule(), comment("weed"))).toBe(true);
  });
});

test("userScore holds at its threshold, and is unavailable below five comments", async () => {
  const removed = times(2, () => ({ permalink: "https://www.reddit.com/x", createdAt: daysAgo(1) }));
  const outcome = async (threshold, score = { counted: 5, removed, value: 0.4 }) =>
    (await tryRule({ kind: "userScore", threshold }, comment(), { score })).outcome;
  expect(await Promise.all([0.4, ">= 40%", "> 0.4", "> 40%"].map((threshold) => outcome(threshold)))).toEqual([
    "triggered",
    "triggered",
    "failed",
    "failed",
  ]);
  expect(await outcome("< 0.5", { counted: 4, removed, value: undefined })).toBe("unavailable");
});

test.each([
  { kind: "recentActivity", thresholds: [{ threshold: "< 1" }] },
  { kind: "history", criteria: [{ window: 10, comment: "< 30%", minActivityCount: 0 }] },
  { kind: "attribution", criteria: [{ window: 10, threshold: "< 50%" }] },
  { kind: "repeatActivity", threshold: "< 3" },
  { kind: "regex", criteria: [{ regex: "x", window: 10, activityMatchThreshold: "< 1" }] },
  { kind: "author", include: [{ totalKarma: "< 10" }] },
  { kind: "author", exclude: [{ age: "> 1 day" }] },
])("a $kind rule on missing data is unavailable, even one that asks for less", async (rule) => {
  const result = await tryRule(rule, comment("two words"), {
    history: new Unavailable("the account is suspended"),
    account: "suspended",
  });
  expect(result).toMatchObject({ outcome: "unavailable", found: "the account is suspended" });
});

describe("windows", () => {
  // One activity a day, every fifth a post in r/Cacti.
  const history = times(349, (index) =>
    index % 5 === 4
      ? post({ subreddit: "Cacti", createdAt: daysAgo(index + 1), score: index })
      : comment("x", { createdAt: daysAgo(index + 1) }),
  );
  const cut = (window, given = history) =>
    tryRule({ kind: "history", criteria: [{ window, total: ">= 0", minActivityCount: 0 }] }, comment(), {
      history: given,
    });

  test.each([
    [100, 100, 1],
    [101, 101, 2],
    ["9 days", 9, 1],
    ["P1W2D", 9, 1],
    [{ weeks: 1, hours: 48 }, 9, 1],
    ["5 months", 150, 2],
    ["2 years", 350, 4],
    [{ count: 20, duration: "9 days" }, 9, 1],
    [{ count: 20, duration: "2 years" }, 20, 1],
    [{ count: 20, duration: "9 days", satisfyOn: "all" }, 20, 1],
    [{ count: 20, duration: "5 months", satisfyOn: "all" }, 150, 2],
    [{ count: 30, fetch: "submission" }, 30, 2],
    [{ count: 30, subreddits: { include: ["cacti"] } }, 5, 1],
    [{ count: 30, filterOn: { post: { subreddits: { exclude: ["cacti", "other"] } } } }, 25, 1],
    [{ count: 30, filterOn: { pre: { subreddits: { include: ["cacti"] }, max: 400 } } }, 30, 2],
    [{ count: 30, filterOn: { pre: { subreddits: { include: ["cacti"] }, max: 50 } } }, 19, 1],
    [{ count: 30, submissionState: { include: [{ score: "> 10" }] } }, 28, 1],
    [{ count: 30, activityState: { include: [{ score: "> 10" }] }, commentState: [{ op: false }] }, 30, 1],
    [{ count: 3, sort: "top", sortTime: "month", subreddits: ["cacti"] }, 3, 1],
  ])("%j holds %i activities from %i pages", async (window, size, pages) => {
    const { data, asked } = await cut(window);
    expect([data.filteredTotal, asked.length]).toEqual([size, pages]);
  });

  test("any takes the smaller of count and duration, and all the larger", async () => {
    await fc.assert(
      fc.asyncProperty(
        fc.nat(349),
        fc.integer({ min: 1, max: 400 }),
        fc.integer({ min: 1, max: 400 }),
        fc.boolean(),
        async (length, count, days, all) => {
          const { data } = await cut(
            { count, duration: { days }, satisfyOn: all ? "all" : "any" },
            history.slice(0, length),
          );
          expect(data.activityTotal).toBe(Math.min(length + 1, Math[all ? "max" : "min"](count, days)));
        },
      ),
    );
  });
});
