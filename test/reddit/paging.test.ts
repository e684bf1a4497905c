import { expect, onTestFinished, test } from "vitest";
import { startRedditSandbox } from "../../sandbox/reddit/server.ts";
import { readEnvironment } from "../../src/ops/startup/environment.ts";
import { connectDataApi } from "../../src/reddit/data-api/data-api.ts";

async function setUp(options) {
  const sandbox = await startRedditSandbox(options);
  onTestFinished(sandbox.close);
  sandbox.site.addSubreddit("Plants");
  return { sandbox, reddit: connectDataApi(readEnvironment(sandbox.env).reddit) };
}

test("paging goes on when the entry that it stopped at has been deleted", async () => {
  const { sandbox, reddit } = await setUp();
  for (let index = 0; index < 130; index++) sandbox.site.post({ subreddit: "Plants", author: "someone", title: "Hi" });
  const first = await reddit.newPosts(["Plants"], { priority: "intake" });
  sandbox.site.deleteThing(first.entries.at(-1).id);
  const second = await reddit.newPosts(["Plants"], { priority: "intake", from: first.next });
  expect(new Set([...first.entries, ...second.entries].map(({ id }) => id)).size).toBe(130);
});

test("the budget stops each priority before Reddit has to, and clicks last", async () => {
  const { sandbox, reddit } = await setUp({ rateLimit: 100 });
  const sent = {};
  for (const priority of ["history", "young-history", "backfill", "intake", "action", "interactive"]) {
    sent[priority] = 0;
    while (await reddit.newPosts(["Plants"], { priority }).catch(() => false)) sent[priority]++;
  }
  expect(Math.min(...Object.values(sent))).toBeGreaterThan(0);
  expect(Object.values(sent).reduce((sum, count) => sum + count)).toBe(100);
  expect(sandbox.requests.filter(({ status }) => status === 429)).toEqual([]);
});

test("a write throttled under HTTP 200 says how long to wait", async () => {
  const { sandbox, reddit } = await setUp();
  const body = { json: { errors: [["RATELIMIT", "Take a break for 9 minutes.", "ratelimit"]] } };
  sandbox.faults.add({ match: /api\/report/, respond: { status: 200, body } });
  await expect(reddit.report("t1_any", "Why", "action")).rejects.toMatchObject({
    failure: "throttled",
    retryAfterMs: 600_000,
  });
});
