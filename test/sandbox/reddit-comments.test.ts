import { describe, expect, it } from "vitest";
import { BOT_NAME } from "../../sandbox/reddit/model.ts";
import { client, site, useRedditSandbox } from "../support/reddit-wire.ts";
import type { Answer } from "../support/wire-client.ts";

useRedditSandbox();

function newPost(): string {
  return site.post({ subreddit: "Cats", author: "Ann", title: "Hello" }).fullname;
}

function comment(parent: string, text = "Why?"): Promise<Answer> {
  return client.post("/api/comment", { thing_id: parent, text });
}

function codes({ status, body }: Answer): string[] {
  expect(status).toBe(200);
  return body.json.errors.map(([code]: string[]) => code);
}

describe("the bot's comment", () => {
  it("appears in the answer, the listing, its profile and a look-up", async () => {
    const post = newPost();
    const text = "😺".repeat(10_000);
    const [{ data }] = (await comment(post, text)).body.json.data.things;
    const expected = { name: data.name, author: BOT_NAME, parent_id: post, body: text, is_submitter: false };
    expect(data).toMatchObject(expected);
    for (const path of ["/r/Cats/comments", `/user/${BOT_NAME}/comments`, "/api/info"]) {
      expect(await client.list(path, { id: data.name })).toMatchObject([expected]);
    }
  });

  it("is made again when it is sent again", async () => {
    const post = newPost();
    await comment(newPost());
    await comment(post);
    await comment(post);
    expect(site.commentsOn(post)).toHaveLength(2);
  });

  it("is refused under HTTP 200 when it is blank, too long or answers something deleted", async () => {
    const post = newPost();
    const gone = site.comment({ parent: post, author: "Bo", body: "Oops" });
    expect(codes(await comment(post, " \n"))).toEqual(["NO_TEXT"]);
    expect(codes(await comment(post, "x".repeat(10_001)))).toEqual(["TOO_LONG"]);
    site.deleteThing(gone.fullname);
    expect(codes(await comment(gone.fullname))).toEqual(["DELETED_COMMENT"]);
    site.deleteThing(post);
    expect(codes(await comment(post))).toEqual(["DELETED_LINK"]);
    expect(site.commentsOn(post)).toEqual([gone]);
  });

  it("is forbidden under an unknown item or in a private subreddit", async () => {
    site.setPrivate("Cats", true);
    expect((await comment("t3_unknown")).status).toBe(403);
    expect((await comment(newPost())).status).toBe(403);
  });

  it("gets into a locked thread only while the bot moderates", async () => {
    const post = newPost();
    site.thing(post).locked = true;
    const { errors, data } = (await comment(post)).body.json;
    expect(errors).toEqual([]);
    site.setBotModerator("Cats", false);
    expect(codes(await comment(post))).toEqual(["THREAD_LOCKED"]);
    expect(codes(await comment(data.things[0].data.name))).toEqual(["THREAD_LOCKED"]);
  });

  it("can be made and yet be missing from the answer", async () => {
    const post = newPost();
    site.omitCreatedThings("cats");
    expect((await comment(post)).body).toEqual({ json: { errors: [], data: { things: [] } } });
    expect(site.commentsOn(post)).toHaveLength(1);
  });
});

describe("editing", () => {
  const edit = (id: string, text: string): Promise<Answer> => client.post("/api/editusertext", { thing_id: id, text });

  it.each([
    [0, false],
    [3_600_000, expect.any(Number)],
  ])("changes a comment %i ms old, and marks only one past its grace period", async (age, edited) => {
    const own = site.comment({ parent: newPost(), author: BOT_NAME, body: "A", createdAt: new Date(Date.now() - age) });
    expect((await edit(own.fullname, "B")).body.json.data.things).toMatchObject([{ data: { body: "B", edited } }]);
    expect(own.body).toBe("B");
  });

  it("refuses another's text, an overlong one and a deleted comment", async () => {
    const post = newPost();
    const own = site.comment({ parent: post, author: BOT_NAME, body: "A" });
    expect(codes(await edit(post, "B"))).toEqual(["NOT_AUTHOR"]);
    expect(codes(await edit(own.fullname, "x".repeat(10_001)))).toEqual(["TOO_LONG"]);
    site.deleteThing(own.fullname);
    expect((await edit(own.fullname, "B")).status).toBe(403);
    expect([site.thing(post).body, own.body]).toEqual(["", "A"]);
  });
});

describe("distinguishing", () => {
  const stick = (id: string): Promise<Answer> => client.post("/api/distinguish", { id, how: "yes", sticky: "True" });

  it("displaces the post's other sticky comment, and logs each change once", async () => {
    const parent = newPost();
    const elsewhere = site.comment({ parent: newPost(), author: "Mia", body: "Rules", stickied: true });
    const earlier = site.comment({ parent, author: "Mia", body: "Rules", stickied: true });
    const own = site.comment({ parent, author: BOT_NAME, body: "Why?" });
    await stick(own.fullname);
    const { things } = (await stick(own.fullname)).body.json.data;
    expect(things).toMatchObject([{ data: { distinguished: "moderator", stickied: true } }]);
    expect([earlier.stickied, elsewhere.stickied]).toEqual([false, true]);
    expect(await client.list("/r/Cats/about/log")).toMatchObject([
      { action: "sticky", target_fullname: own.fullname },
      { action: "unsticky", target_fullname: earlier.fullname },
      { action: "distinguish", mod: BOT_NAME },
    ]);
  });

  it.each([
    [{ how: "yes" }, "moderator"],
    [{ how: "no", sticky: "true" }, null],
  ])("unsticks when called with %o", async (form, distinguished) => {
    const own = site.comment({ parent: newPost(), author: BOT_NAME, body: "A", stickied: true, distinguished: true });
    await client.post("/api/distinguish", { id: own.fullname, ...form });
    expect(own).toMatchObject({ stickied: false, distinguished });
  });

  it("is refused for another's comment, a sticky reply or a bot without the posts permission", async () => {
    const parent = newPost();
    const theirs = site.comment({ parent, author: "Bo", body: "Hi" }).fullname;
    expect((await stick(theirs)).status).toBe(403);
    const reply = await stick(site.comment({ parent: theirs, author: BOT_NAME, body: "Hi" }).fullname);
    expect(reply).toMatchObject({ status: 400, body: { reason: "COMMENT_NOT_STICKYABLE" } });
    site.setBotPermissions("Cats", ["mail"]);
    expect((await stick(site.comment({ parent, author: BOT_NAME, body: "Hi" }).fullname)).status).toBe(403);
    expect(await client.list("/r/Cats/about/log")).toEqual([]);
  });
});

describe("a write throttle", () => {
  it("stops matching writes the given number of times, and never a read", async () => {
    const post = newPost();
    site.throttleWrites(/comment/, { times: 1 });
    expect(await client.list("/r/Cats/comments")).toEqual([]);
    expect((await client.post("/api/lock", { id: post })).body).toEqual({});
    expect((await comment(post)).body).toEqual({
      json: { errors: [["RATELIMIT", "Take a break for 9 minutes before trying again.", "ratelimit"]] },
    });
    expect(site.commentsOn(post)).toEqual([]);
    expect(codes(await comment(post))).toEqual([]);
  });

  it("lasts until it is lifted", async () => {
    const id = newPost();
    const lift = site.throttleWrites(/^POST \/api\/remove$/);
    for (const path of ["/api/remove", "/api/remove/"]) {
      expect(codes(await client.post(path, { id }))).toEqual(["RATELIMIT"]);
    }
    expect(site.thing(id).removedBy).toBeNull();
    lift();
    await client.post("/api/remove", { id });
    expect(site.thing(id).removedBy).toBe(BOT_NAME);
  });

  it("can come in one answer with the created comment", async () => {
    const post = newPost();
    site.throttleWrites(/comment/, { stillCreates: true, text: "Wait 5 seconds." });
    const { json } = (await comment(post)).body;
    expect(json.errors).toEqual([["RATELIMIT", "Wait 5 seconds.", "ratelimit"]]);
    expect(site.commentsOn(post)).toMatchObject([{ fullname: json.data.things[0].data.name }]);
  });
});
