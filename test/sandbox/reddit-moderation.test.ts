import { describe, expect, it } from "vitest";
import { client, site, useRedditSandbox } from "../support/reddit-wire.ts";

useRedditSandbox();

function newPost(): string {
  return site.post({ subreddit: "Cats", author: "Ann", title: "Hello" }).fullname;
}

async function info(id: string): Promise<unknown> {
  return (await client.list("/api/info", { id }))[0];
}

describe("actions", () => {
  it("change the item and are logged under the bot's name", async () => {
    const id = newPost();
    await client.post("/api/remove", { id, spam: "false" });
    expect(await info(id)).toMatchObject({
      banned_by: "modroom_bot",
      removed: true,
      banned_at_utc: expect.any(Number),
    });
    await client.post("/api/approve", { id });
    expect(await info(id)).toMatchObject({ banned_by: null, approved: true, approved_at_utc: expect.any(Number) });
    expect(await client.list("/r/Cats/about/log")).toMatchObject([
      { action: "approvelink", details: "unspam", mod: "modroom_bot", target_fullname: id },
      { action: "removelink", details: "remove", mod: "modroom_bot", target_author: "Ann" },
    ]);
  });

  it("remove as spam unless told otherwise", async () => {
    const id = newPost();
    await client.post("/api/remove", { id });
    expect(await info(id)).toMatchObject({ spam: true, removed: false });
  });

  it.each(["approve", "remove", "lock", "unlock"])("refuse to %s without the posts permission", async (action) => {
    site.setBotPermissions("Cats", ["access"]);
    expect((await client.post(`/api/${action}`, { id: newPost() })).status).toBe(403);
    expect(await client.list("/r/Cats/about/log")).toEqual([]);
  });

  it("claim success on approving a deleted item, and do nothing", async () => {
    const id = newPost();
    site.deleteThing(id);
    expect((await client.post("/api/approve", { id })).status).toBe(200);
    expect(site.thing(id).approvedBy).toBeNull();
  });

  it("take one report of up to 100 characters, which an approval clears", async () => {
    const id = newPost();
    const tooLong = await client.post("/api/report", { id, reason: "x".repeat(101) });
    expect([tooLong.status, tooLong.body.json.errors[0][0]]).toEqual([200, "TOO_LONG"]);
    await client.post("/api/report", { thing_id: id, reason: "x".repeat(100) });
    expect((await client.post("/api/report", { id, reason: "again" })).body.json.errors).toEqual([]);
    expect(await info(id)).toMatchObject({ num_reports: 1, mod_reports: [["x".repeat(100), "modroom_bot"]] });
    await client.post("/api/approve", { id });
    expect(await info(id)).toMatchObject({ num_reports: 0, mod_reports: [] });
  });
});

describe("the mod log", () => {
  it("names AutoModerator and the admins, but not the spam filter", async () => {
    const [automatic, admin] = [newPost(), newPost()];
    site.moderate(automatic, "remove", "AutoModerator", { details: "low karma" });
    site.moderate(admin, "remove", "Anti-Evil Operations");
    site.moderate(newPost(), "remove", "Mia", { log: false });
    site.spamFilter(newPost());
    expect(await client.list("/r/Cats/about/log")).toMatchObject([
      { mod: "Anti-Evil Operations" },
      { details: "low karma" },
    ]);
    expect(await client.list("/r/Cats/about/log", { mod: "a" })).toMatchObject([{ target_fullname: admin }]);
    expect(await info(automatic)).toMatchObject({ banned_by: "AutoModerator", removed: false, spam: false });
    expect(await info(admin)).toMatchObject({ removed_by_category: "anti_evil_ops" });
  });

  it("gives 500 entries a page and reaches back 90 days", async () => {
    const entry = { subreddit: "Cats", action: "wikirevise", moderator: "Mia" };
    site.logEntry({ ...entry, at: new Date(Date.now() - 91 * 86_400_000) });
    for (let count = 0; count < 501; count++) site.logEntry(entry);
    const { data } = (await client.get("/r/Cats/about/log", { limit: "1000" })).body;
    expect(data.children).toHaveLength(500);
    expect(await client.list("/r/Cats/about/log", { after: data.after })).toHaveLength(1);
  });

  it("is refused as a whole when the bot does not moderate one of the subreddits", async () => {
    site.addSubreddit("Dogs");
    expect((await client.get("/r/Cats+Dogs/about/log")).status).toBe(200);
    site.setBotModerator("Dogs", false);
    expect((await client.get("/r/Cats+Dogs/about/log")).status).toBe(404);
    expect((await client.get("/r/Dogs/about/log")).status).toBe(404);
  });
});

describe("the moderator list", () => {
  it("shows the bot with its permissions while it is a moderator", async () => {
    site.setBotPermissions("Cats", ["posts"]);
    const team = async (): Promise<unknown> => (await client.get("/r/cats/about/moderators")).body.data.children;
    expect(await team()).toMatchObject([{ name: "Mia" }, { name: "modroom_bot", mod_permissions: ["posts"] }]);
    site.setBotModerator("Cats", false);
    expect(await team()).toMatchObject([{ name: "Mia" }]);
  });
});

describe("mod notes", () => {
  const about = { subreddit: "cats", user: "ann" };

  it("are listed among the actions on a user, with `before` leading to older ones", async () => {
    site.moderate(newPost(), "remove", "Mia", { at: new Date(Date.now() - 60_000) });
    await client.post("/api/mod/notes", { ...about, note: "Warned", label: "SPAM_WARNING" });
    expect(site.modNotes).toMatchObject([{ subreddit: "Cats", user: "Ann", operator: "modroom_bot", note: "Warned" }]);

    const first = (await client.get("/api/mod/notes", { ...about, limit: "1" })).body;
    expect(first).toMatchObject({ mod_notes: [{ user_note_data: { label: "SPAM_WARNING" } }], has_next_page: true });
    const second = (await client.get("/api/mod/notes", { ...about, before: first.end_cursor })).body;
    expect(second).toMatchObject({ mod_notes: [{ type: "REMOVAL" }], has_next_page: false });
    expect((await client.get("/api/mod/notes", { ...about, filter: "NOTE" })).body.mod_notes).toHaveLength(1);
  });

  it.each([
    ["TOO_LONG", { note: "x".repeat(251) }],
    ["NO_TEXT", { note: " " }],
    ["INVALID_OPTION", { label: "RUDE" }],
    ["USER_DOESNT_EXIST", { user: "nobody" }],
  ])("are refused with %s", async (reason, fields) => {
    newPost();
    const answer = await client.post("/api/mod/notes", { ...about, note: "Warned", ...fields });
    expect(answer).toMatchObject({ status: 400, body: { reason } });
    expect(site.modNotes).toEqual([]);
  });

  it("need the access permission", async () => {
    newPost();
    site.setBotPermissions("Cats", ["posts"]);
    expect((await client.post("/api/mod/notes", { ...about, note: "Warned" })).status).toBe(403);
  });
});
