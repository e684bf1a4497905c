import * as fc from "fast-check";
import { beforeEach, expect, test } from "vitest";
import { readEnvironment } from "../../src/ops/startup/environment.ts";
import { connectDataApi } from "../../src/reddit/data-api/data-api.ts";
import { itemShape } from "../../src/reddit/data-api/shapes.ts";
import { traitFields } from "../../src/reddit/data-api/traits-shape.ts";
import type { Reddit } from "../../src/reddit/reddit.ts";
import { client, sandbox, site, useRedditSandbox } from "../support/reddit-wire.ts";

// What only this route has. contract.test.ts has what both do.
useRedditSandbox();

const NOW = "action";
const PAGE = { priority: NOW };

let reddit: Reddit;
beforeEach(() => {
  reddit = connectDataApi(readEnvironment(sandbox.env).reddit);
  site.account("Ann");
});

const post = (draft = {}) => site.post({ subreddit: "Cats", author: "Ann", title: "Hi", ...draft }).fullname;
const queue = async (names = ["Cats"]) => (await reddit.modQueue(names, PAGE)).entries.map(({ id }) => id);
const failure = (call) =>
  call.then(
    () => "none",
    (error) => error.failure,
  );

test("odd traits never make an entry unreadable", async () => {
  const id = site.comment({ parent: post(), author: "Ann", body: "Hi" }).fullname;
  const [data] = await client.list("/api/info", { id });
  const odd = fc.dictionary(fc.constantFrom(...Object.keys(traitFields.shape)), fc.anything());
  const staysReadable = (patch) => itemShape.safeParse({ kind: "t1", data: { ...data, ...patch } }).success;
  await fc.assert(fc.property(odd, staysReadable), { seed: 1 });
});

test("people are not taken for gone when the token may not look them up by id", async () => {
  const [{ authorId }] = await reddit.current([post()], NOW);
  sandbox.limitScopes(["identity", "read"]);
  const env = { ...sandbox.env, REDDIT_REFRESH_TOKEN: sandbox.refreshToken };
  const limited = connectDataApi(readEnvironment(env).reddit);
  expect(await failure(limited.people.accounts([authorId], NOW))).toBe("rejected");
});

test("a refresh token without a scope is named as the cause", async () => {
  sandbox.limitScopes(["identity", "read"]);
  reddit = connectDataApi({ ...readEnvironment(sandbox.env).reddit, login: { refreshToken: sandbox.refreshToken } });
  expect(await queue()).toEqual([]);
  await expect(reddit.wiki.read("Cats", "index", NOW)).rejects.toThrow("REDDIT_REFRESH_TOKEN lacks a scope");
});

test.each([
  ["<html>Down for maintenance</html>", "unavailable"],
  [{ jquery: [], success: false }, "rejected"],
  [{ json: { errors: [["NOPE", null, null]] } }, "rejected"],
  [{ message: "Forbidden", error: 403 }, "forbidden"],
  [undefined, "none"],
])("%j under HTTP 200 gives the failure: %s", async (body, expected) => {
  sandbox.faults.add({ match: /api\/remove/, respond: { status: 200, body } });
  expect(await failure(reddit.remove("t3_a", NOW))).toBe(expected);
});
