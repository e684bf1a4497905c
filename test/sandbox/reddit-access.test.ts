import { describe, expect, it, onTestFinished, vi } from "vitest";
import { startRedditSandbox } from "../../sandbox/reddit/server.ts";
import { client, sandbox, site, useRedditSandbox } from "../support/reddit-wire.ts";
import { WireClient } from "../support/wire-client.ts";

useRedditSandbox();

describe("signing in", () => {
  it("refuses a wrong secret with 401, a wrong password under HTTP 200 and a wrong refresh token with 400", async () => {
    expect((await client.signIn({}, "wrong")).status).toBe(401);
    expect(await client.signIn({ password: "wrong" })).toMatchObject({ status: 200, body: { error: "invalid_grant" } });
    expect((await client.signIn({ grant_type: "refresh_token", refresh_token: "wrong" })).status).toBe(400);
  });

  it("answers 401 to an expired token until a new one is fetched", async () => {
    sandbox.expireTokens();
    const refused = await client.get("/api/v1/me");
    expect(refused.status).toBe(401);
    expect(refused.headers.get("www-authenticate")).toContain("invalid_token");
    await client.signIn({ grant_type: "refresh_token", refresh_token: sandbox.refreshToken });
    expect((await client.get("/api/v1/me/")).body.name).toBe("modroom_bot");
  });

  it("blocks a client that sets no user agent of its own", async () => {
    const response = await fetch(`${sandbox.url}/api/v1/me`);
    expect(response.status).toBe(403);
    expect(await response.text()).toContain("User-Agent");
  });
});

describe("the request budget", () => {
  it("counts down, answers 429 without acting once it is spent, and refills with the next window", async () => {
    vi.useFakeTimers({ toFake: ["Date"] });
    const tight = await startRedditSandbox({ rateLimit: 2, rateWindowMs: 60_000 });
    onTestFinished(async () => {
      vi.useRealTimers();
      await tight.close();
    });
    tight.site.addSubreddit("Cats");
    const post = tight.site.post({ subreddit: "Cats", author: "ann", title: "Hello" });
    const spender = new WireClient(tight);
    await spender.signIn();

    expect(Object.fromEntries((await spender.get("/api/v1/me")).headers)).toMatchObject({
      "x-ratelimit-used": "1",
      "x-ratelimit-remaining": "1.0",
      "x-ratelimit-reset": "60",
    });
    expect((await spender.get("/api/v1/me")).status).toBe(200);
    expect((await spender.post("/api/lock", { id: post.fullname })).status).toBe(429);
    expect(post.locked).toBe(false);
    vi.setSystemTime(Date.now() + 60_000);
    expect((await spender.get("/api/v1/me")).status).toBe(200);
  });
});

describe("faults", () => {
  it("answer in the sandbox's place for the given number of matching requests", async () => {
    sandbox.faults.add({ match: /^GET \/api\/v1\/me$/g, times: 2, respond: { status: 503, body: "down" } });
    expect((await client.get("/r/Cats/new")).status).toBe(200);
    expect(await client.get("/api/v1/me")).toMatchObject({ status: 503, body: "down" });
    expect((await client.get("/api/v1/me")).status).toBe(503);
    expect((await client.get("/api/v1/me")).status).toBe(200);
    expect(sandbox.requests.filter(({ path }) => path === "/api/v1/me")).toHaveLength(1);
  });

  it("can drop a write before it takes effect, or lose only its answer", async () => {
    const post = site.post({ subreddit: "Cats", author: "ann", title: "Hello" });
    const mend = sandbox.faults.add({ match: /lock/, drop: true });
    await expect(client.post("/api/lock", { id: post.fullname })).rejects.toThrow();
    expect(post.locked).toBe(false);

    mend();
    sandbox.faults.add({ match: /lock/, drop: true, afterHandling: true });
    await expect(client.post("/api/lock", { id: post.fullname })).rejects.toThrow();
    expect(post.locked).toBe(true);
    expect(sandbox.requests.at(-1)).toMatchObject({ params: { id: post.fullname, raw_json: "1" }, status: 200 });
  });

  it("do not keep the sandbox from closing while they delay an answer", async () => {
    sandbox.faults.add({ match: /me/, delayMs: 3_600_000, afterHandling: true });
    const outcome = client.get("/api/v1/me").catch(() => "cut off");
    await expect.poll(() => sandbox.requests.at(-1)?.path, { timeout: 30_000 }).toBe("/api/v1/me");
    await sandbox.close();
    expect(await outcome).toBe("cut off");
  });
});
