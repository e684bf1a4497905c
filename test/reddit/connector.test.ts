import { readFileSync } from "node:fs";
import { parseAppConfig } from "@devvit/shared-types/schemas/config-file.v1.js";
import * as fc from "fast-check";
import { beforeEach, describe, expect, test } from "vitest";
import { advance } from "../../connector/src/cursor.ts";
import { ENDPOINT, PROTOCOL } from "../../connector/src/protocol.ts";
import { connectReddit } from "../../src/ops/startup/connect-reddit.ts";
import { readEnvironment } from "../../src/ops/startup/environment.ts";
import { Budget } from "../../src/reddit/budget.ts";
import { readCombined } from "../../src/reddit/devvit/combined-listing.ts";
import { unwrap } from "../../src/reddit/devvit/failures.ts";
import { nextRequest } from "../../src/reddit/devvit/request-queue.ts";
import { RedditError } from "../../src/reddit/reddit-error.ts";
import { sandbox, site, useRedditSandbox } from "../support/reddit-wire.ts";

const NOW = "action";

test("devvit.json passes the SDK's parser, and has what the parser lets an app go without", () => {
  const text = readFileSync(new URL("../../connector/devvit.json", import.meta.url), "utf8");
  const { permissions, server } = parseAppConfig(text, false);
  expect(permissions).toMatchObject({ redis: true, reddit: { enable: true }, http: { enable: false } });
  expect(JSON.parse(text).server.externalEndpoints).toEqual({ modroom: { endpoint: ENDPOINT, scopes: ["global"] } });
  const { scripts, dependencies } = JSON.parse(
    readFileSync(new URL("../../connector/package.json", import.meta.url), "utf8"),
  );
  expect(scripts.build).toContain(`--outfile=${server.dir}/${server.entry}`);
  // The sandbox runs it on the root's copy of the SDK.
  const { devDependencies } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  expect(dependencies["@devvit/web"]).toBe(devDependencies["@devvit/web"]);
  expect(() => parseAppConfig(text.replace("onModAction", "onModAktion"), false)).toThrow();
});

describe("the bundled connector", () => {
  useRedditSandbox();
  let gateway: Awaited<ReturnType<typeof sandbox.startConnector>>;
  let reddit: ReturnType<typeof connectReddit>;
  const connect = (options = {}) => connectReddit(readEnvironment(gateway.env).reddit, { gapMs: 1, ...options });
  beforeEach(async () => {
    gateway = await sandbox.startConnector({ requestsPerSecond: 10_000, redisMs: 3 });
    reddit = connect();
  });

  const post = (draft = {}) =>
    site.post({ subreddit: "Cats", author: "Ann", title: "A secret title", ...draft }).fullname;
  const comment = (parent, author = "Bob") => site.comment({ parent, author, body: "A secret text" }).fullname;
  const read = (cursor = undefined) => reddit.activity.read("Cats", { cursor, since: new Date(), withLog: false });

  /** As anyone with the token could. */
  async function call(operation, input, writeId = undefined, protocol = PROTOCOL) {
    const { REDDIT_CONNECTOR_API_URL: url, REDDIT_CONNECTOR_APP: app } = gateway.env;
    const response = await fetch(`${url}/${app}-${site.subreddit("Cats").id}-external.devvit.net${ENDPOINT}`, {
      method: "POST",
      headers: { authorization: `bearer ${gateway.token}` },
      body: JSON.stringify({ protocol, calls: [{ operation, input, writeId }] }),
    });
    const answer = await response.json();
    return answer.results?.[0] ?? answer;
  }

  test("loses none of 300 triggers that race, repeat and overtake each other while it is being read", async () => {
    let turn = 0;
    gateway.deliveries = () => (turn++ % 7 ? [(turn * 37) % 200] : [0, 150]);
    const parent = post();
    const ids = [parent, ...Array.from({ length: 300 }, () => comment(parent))];
    let ended = false;
    void gateway.delivered().then(() => (ended = true));
    const seen = new Set();
    let cursor: string | undefined;
    for (let isLast = false, more = true; more || !isLast; ) {
      isLast = ended;
      const activity = await read(cursor);
      for (const { id } of activity.arrived) seen.add(id);
      ({ cursor, more } = activity);
    }
    expect([...seen].sort()).toEqual(ids.sort());
    expect(await read(cursor)).toMatchObject({ arrived: [], changed: [], gap: undefined });
  });

  test("stores no text and no name, and passes a deletion on even while the item still shows", async () => {
    const id = comment(post());
    await reddit.comment(id, "A secret answer", NOW);
    await reddit.modmail.start({ subreddit: "Cats", to: "Bob", subject: "A secret subject", text: "A secret" }, NOW);
    site.moderate(id, "remove", "Mia");
    await gateway.delivered();
    const { cursor, arrived } = await read();
    expect(arrived.find((item) => item.id === id)).toMatchObject({ deleted: false, removedBy: "Mia" });
    site.deleteThing(id);
    site.thing(id).deleted = false;
    await gateway.delivered();
    expect((await read(cursor)).changed).toMatchObject([{ id, deleted: true }]);
    const stored = JSON.stringify(await gateway.onRedis("Cats", { chore: "dump" }));
    expect(stored).toContain(id);
    expect(stored).not.toMatch(/secret|\b(Ann|Bob|Mia)\b|t2_/);
  });

  test("tells a wiped log from one that has moved on, and goes on after both", async () => {
    post();
    await gateway.delivered();
    const first = await read();
    await gateway.onRedis("Cats", { chore: "wipe" });
    const afterWipe = post();
    await gateway.delivered();
    const second = await read(first.cursor);
    expect(second).toMatchObject({ gap: "wiped", arrived: [{ id: afterWipe }] });
    await gateway.onRedis("Cats", { chore: "count", key: "log:head", by: 20_098 });
    post();
    await gateway.delivered();
    expect(await read(second.cursor)).toMatchObject({ gap: "passed", more: true });
    // The first entry is past what the log keeps.
    expect((await gateway.onRedis("Cats", { chore: "dump" }))["log:entries"]).toHaveLength(1);
  });

  test("does a write once, through a lost answer and side by side, and again after a failure", async () => {
    const [parent, writer] = [post(), reddit.forAction("one")];
    await reddit.current([parent], NOW);
    gateway.faults.add({ match: /./, afterHandling: true, drop: true, times: 1 });
    await expect(writer.comment(parent, "Hi", NOW)).rejects.toMatchObject({ failure: "unavailable" });
    expect((await writer.comment(parent, "Hi", NOW)).id).toBe(site.commentsOn(parent)[0].fullname);
    await Promise.all(Array.from({ length: 5 }, () => call("comment", { id: parent, text: "Race" }, "two")));
    sandbox.faults.add({ match: /api\/comment/, respond: { status: 500 }, times: 1 });
    expect(await call("comment", { id: parent, text: "Retry" }, "three")).toHaveProperty("error");
    await call("comment", { id: parent, text: "Retry" }, "three");
    expect(site.commentsOn(parent).map(({ body }) => body)).toEqual(["Hi", "Race", "Retry"]);
  });

  test("is no proxy: it refuses other operations, fields and subreddits", async () => {
    site.addSubreddit("Dogs");
    const elsewhere = post({ subreddit: "Dogs" });
    const refusalOf = async (...asked) => (await call(...asked)).refusal;
    expect([
      await refusalOf("constructor", {}),
      await refusalOf("remove", { id: post(), spam: false }),
      await refusalOf("ban", { username: "Ann", subredditName: "Dogs" }, "a"),
      await refusalOf("history", { username: "../r/Dogs", size: 1 }),
      await refusalOf("remove", { id: elsewhere, spam: false }, "b"),
      await refusalOf("comment", { id: elsewhere, text: "Hi" }, "c"),
      await refusalOf("report", { id: elsewhere, reason: "Hi" }, "d"),
    ]).toEqual([...Array(4).fill("invalid"), ...Array(3).fill("elsewhere")]);
    expect(sandbox.requests.filter(({ method }) => method === "POST").map(({ path }) => path)).toEqual([
      "/api/v1/access_token",
    ]);
    expect(await call("installation", {}, undefined, PROTOCOL + 1)).toEqual({ protocol: PROTOCOL });
  });

  test.each([
    [PROTOCOL - 1, "Upgrade the connector"],
    [PROTOCOL + 1, "Upgrade Modroom"],
  ])("in version %i names the side to upgrade", async (protocol, remedy) => {
    gateway.faults.add({ match: /./, respond: { status: 200, body: { protocol } } });
    await expect(reddit.botName()).rejects.toThrow(remedy);
  });

  test("shows the id that the environment takes, even pasted whole", async () => {
    const { showToast } = await gateway.useMenu("Cats");
    const config = readEnvironment({ ...gateway.env, REDDIT_CONNECTOR_SUBREDDIT_ID: showToast }).reddit;
    expect(config.subredditId).toBe(`t5_${site.subreddit("Cats").id}`);
  });

  test("is the only place that the token goes to", async () => {
    gateway.faults.add({ match: /./, respond: { status: 307, headers: { location: `${sandbox.url}/elsewhere` } } });
    await expect(reddit.botName()).rejects.toMatchObject({ failure: "unavailable" });
    expect(sandbox.requests.map(({ path }) => path)).not.toContain("/elsewhere");
    const wrong = {
      REDDIT_CONNECTOR_API_URL: "https://gateway.example",
      REDDIT_CONNECTOR_APP: "gateway.example/",
      REDDIT_CONNECTOR_SUBREDDIT_ID: "t5_a.example/",
    };
    for (const [name, value] of Object.entries(wrong)) {
      const { reddit, problems } = readEnvironment({ ...gateway.env, [name]: value });
      expect([reddit, problems[0].split(" ")[0]]).toEqual([undefined, name]);
    }
  });

  test("gives the same items as the Data API, whatever has been done to them", async () => {
    const dataApi = connectReddit(readEnvironment(sandbox.env).reddit);
    const deeds = {
      remove: (id) => site.moderate(id, "remove", "Mia"),
      spam: (id) => site.moderate(id, "spam", "Max"),
      approve: (id) => site.moderate(id, "approve", "Mia"),
      filter: (id) => site.filter(id),
      hold: (id) => site.filter(id, { by: "an-app" }),
      takeDown: (id) => site.takeDown(id),
      report: (id) => site.report(id, "Spam"),
      modReport: (id) => site.report(id, "Look", { moderator: "Mia" }),
      edit: (id) => site.edit(id, "Other text"),
      lock: (id) => Object.assign(site.thing(id), { locked: true }),
    };
    const drafts = fc.constantFrom(
      {},
      { url: "https://www.a.example/1" },
      { url: "https://i.redd.it/a.png", spoiler: true },
      { flair: { text: "Help" } },
    );
    const histories = fc.array(fc.constantFrom(...Object.keys(deeds)), { maxLength: 4 });
    // Left out is what the route declares that it lacks, and the post's title, which the Data API has only in listings.
    const comparable = ({
      upvoteShare,
      userReports,
      title,
      traits: { dismissedReports, picture, ...traits },
      ...item
    }) => ({ ...item, traits });
    const agrees = async (draft, isComment, history) => {
      const id = isComment ? comment(post(draft)) : post(draft);
      for (const deed of history) deeds[deed](id);
      const [ours, theirs] = await Promise.all([reddit, dataApi].map((route) => route.current([id], NOW)));
      expect(ours.map(comparable)).toEqual(theirs.map(comparable));
    };
    gateway.deliveries = () => [];
    await reddit.moderators("Cats", NOW);
    await fc.assert(fc.asyncProperty(drafts, fc.boolean(), histories, agrees), { seed: 1, numRuns: 60 });
  });

  test("is asked for many subreddits within the limit, by two processes, with a click first", async () => {
    let state: unknown;
    const ledger = {
      read: async () => structuredClone(state),
      async swap(expected, next) {
        const isCurrent = !state || JSON.stringify(state) === JSON.stringify(expected);
        if (isCurrent) state = structuredClone(next);
        return isCurrent;
      },
    };
    const budgets = [new Budget(), new Budget()];
    const [one, other] = budgets.map((budget) => connect({ budget, gapMs: 40 }));
    for (const budget of budgets) await budget.share(ledger);
    const names = Array.from({ length: 10 }, (_, at) => site.addSubreddit(`Place${at}`).name);
    const id = post();
    await Promise.all([
      one.current([id], NOW),
      ...[one, other].map((each) => each.modLog(["Cats", ...names], { priority: "intake" })),
    ]);

    const [before, startedAt] = [gateway.requests.length, Date.now()];
    const readings = [one, other].flatMap((each) => [
      each.modQueue(names, { priority: "intake" }),
      each.modLog(names, { priority: "intake" }),
    ]);
    await Promise.all([...readings, one.remove(id, "interactive")]);
    const requests = gateway.requests.slice(before);
    expect(requests.map(({ calls }) => calls.length).sort()).toEqual([1, ...Array(20).fill(2)]);
    expect(requests.findIndex(({ calls }) => calls[0].operation === "remove")).toBeLessThan(5);
    expect(requests.at(-1).at - startedAt).toBeGreaterThanOrEqual(20 * 40 - 5);
  });
});

test("a cursor passes every entry that is stored within half a minute of its number, and none twice", async () => {
  const storedAts = fc.array(fc.option(fc.nat(30), { nil: Number.POSITIVE_INFINITY }), { maxLength: 60 });
  const property = fc.property(storedAts, fc.integer({ min: 1, max: 4 }), (delays, everyS) => {
    let cursor = { log: "a", upTo: 0, skipped: [] };
    const read = [];
    for (let now = 0; now < 140; now += everyS) {
      const head = Math.min(now, delays.length);
      const asked = [
        ...cursor.skipped.map(([number]) => number),
        ...Array.from({ length: head - cursor.upTo }, (_, at) => cursor.upTo + at + 1),
      ];
      const found = asked.filter((number) => number + delays[number - 1] <= now);
      read.push(...found);
      cursor = advance(cursor, head, new Set(found), now * 1000);
    }
    expect(read.sort((a, b) => a - b)).toEqual(delays.flatMap((delay, at) => (Number.isFinite(delay) ? at + 1 : [])));
    expect(cursor.skipped).toEqual([]);
  });
  await fc.assert(property, { seed: 1 });
});

test("merged listings give every entry once and in order, however they are paged", async () => {
  const listings = fc.array(fc.array(fc.nat(20), { maxLength: 15 }), { minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(listings, fc.integer({ min: 1, max: 5 }), async (times, size) => {
    const lists = times.map((all, list) =>
      all.sort((a, b) => b - a).map((time, at) => ({ id: `${list}-${at}`, time })),
    );
    const read = async (name, from) => {
      const start = lists[name].findIndex(({ id }) => id === from) + 1;
      const entries = lists[name].slice(start, start + size);
      return { entries, unreadable: [], next: start + size < lists[name].length ? entries.at(-1).id : undefined };
    };
    const merged = [];
    for (let from: string | undefined, more = true; more; more = from !== undefined) {
      const page = await readCombined(Object.keys(lists), from, read, ({ time }) => new Date(time));
      merged.push(...page.entries);
      from = page.next;
    }
    expect(merged.map(({ id }) => id).sort()).toEqual(
      lists
        .flat()
        .map(({ id }) => id)
        .sort(),
    );
    expect(merged.map(({ time }) => time)).toEqual(times.flat().sort((a, b) => b - a));
  });
  await fc.assert(property, { seed: 1 });
});

test("a request takes a most urgent call, only calls for its installation, and a write alone", async () => {
  const urgencies = ["interactive", "action", "activity", "intake", "history", "backfill"];
  const waiting = fc.record({
    urgency: fc.constantFrom(...urgencies),
    subredditId: fc.constantFrom("a", "b", undefined),
    call: fc.record({ writeId: fc.constantFrom("w", undefined, undefined) }),
  });
  const property = fc.property(fc.array(waiting, { minLength: 1, maxLength: 30 }), (all) => {
    const { subredditId, calls } = nextRequest(all, ["a"], "a");
    expect(calls[0].urgency).toBe(urgencies.find((urgency) => all.some((one) => one.urgency === urgency)));
    expect(calls.filter((one) => (one.subredditId ?? "a") !== subredditId)).toEqual([]);
    expect(calls.length).toBeLessThanOrEqual(calls.some(({ call }) => call.writeId) ? 1 : 12);
  });
  await fc.assert(property, { seed: 1 });
});

test.each([
  ["2 UNKNOWN: grpc invocation failed with status 2; 404 Not Found", { failure: "not-found" }],
  ["2 UNKNOWN: grpc invocation failed with status 2; 500 Internal Server Error", { failure: "unavailable" }],
  [
    '8 RESOURCE_EXHAUSTED: grpc invocation failed with status 8; RatelimitError(TimeString="5 seconds")',
    { failure: "throttled", retryAfterMs: 6000 },
  ],
  ["4 DEADLINE_EXCEEDED: too slow", { failure: "unavailable" }],
  ["DEADLINE_EXCEEDED: too slow", { failure: "unavailable" }],
  ["USER_DOESNT_EXIST,that user doesn't exist,name", { failure: "rejected", code: "USER_DOESNT_EXIST" }],
  ["failed to reply to comment", { failure: "unavailable" }],
  ["undefined undefined: undefined", { failure: "unavailable" }],
])("the SDK's error %s is read", (error, expected) => {
  expect(() => unwrap({ error })).toThrow(expect.objectContaining(expected));
});

test("whatever the SDK throws becomes a RedditError that repeats none of its words", async () => {
  const property = fc.property(fc.string(), fc.constantFrom("", "403 Forbidden", "RATELIMIT"), (text, known) => {
    const failing = () => unwrap({ error: `${text} private words ${known}` });
    expect(failing).toThrow(RedditError);
    expect(failing).not.toThrow("private words");
  });
  await fc.assert(property, { seed: 1 });
});
