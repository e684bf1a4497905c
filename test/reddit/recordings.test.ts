import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { Faults } from "../../sandbox/faults.ts";
import { listenOnLoopback } from "../../sandbox/loopback.ts";
import { connectDataApi } from "../../src/reddit/data-api/data-api.ts";

const CORPUS = process.env.MODROOM_CORPUS;
const PAGE = { priority: "intake" };

const recording = (name) => JSON.parse(readFileSync(join(CORPUS, "reddit", `${name}.json`), "utf8"));
const childrenOf = (name) => recording(name).body.data.children;

/** The real adapter, answered with one recording for its login and another for everything else. */
async function replaying(name, token = "token-password") {
  const requests = [];
  const server = await listenOnLoopback((request) => {
    const isLogin = request.path.endsWith("/access_token");
    if (!isLogin) requests.push({ ...request, form: Object.fromEntries(new URLSearchParams(request.body)) });
    const { status, headers, body } = recording(isLogin ? token : name);
    return { status, headers, body: body ?? undefined };
  }, new Faults());
  onTestFinished(server.close);
  const login = token === "token-refresh" ? { refreshToken: "refresh" } : { username: "example_bot", password: "word" };
  const reddit = connectDataApi({
    clientId: "id",
    clientSecret: "secret",
    login,
    apiUrl: server.url,
    authUrl: server.url,
  });
  return { reddit, requests };
}

describe.skipIf(!CORPUS)("recorded Reddit responses", () => {
  test.each([
    "listing-comments",
    "listing-new",
    "listing-posts",
    "user-overview",
    "modqueue",
    "spam",
    "edited",
    "info-comment",
  ])("%s is read whole", async (name) => {
    const { entries, unreadable, next } = await (await replaying(name)).reddit.newPosts(["example_sub"], PAGE);
    expect(unreadable).toEqual([]);
    expect(next !== undefined).toBe(recording(name).body.data.after !== null);
    expect(entries).toMatchObject(
      childrenOf(name).map(({ kind, data }) => ({
        id: data.name,
        kind: kind === "t1" ? "comment" : "post",
        author: data.author,
        subreddit: data.subreddit,
        body: data.body ?? data.selftext,
        createdAt: new Date(data.created_utc * 1000),
        permalink: encodeURI(`https://www.reddit.com${data.permalink}`),
        url: kind === "t3" && !data.is_self ? data.url : null,
        approvedBy: data.approved_by,
        deleted: false,
        upvoteShare: data.upvote_ratio ?? null,
        commentCount: kind === "t3" ? data.num_comments : null,
        byOp: data.is_submitter ?? false,
        userReports: [...data.user_reports, ...(data.user_reports_dismissed ?? [])].reduce(
          (sum, [, count]) => sum + count,
          0,
        ),
      })),
    );
  });

  test("removals are read from banned_by, be it a name or true", async () => {
    const { entries } = await (await replaying("spam")).reddit.newComments(["example_sub"], PAGE);
    const automod = Array(4).fill("AutoModerator");
    expect(entries.map(({ removedBy }) => removedBy)).toEqual([
      ...automod,
      "user_0030",
      "reddit",
      "user_0048",
      "reddit",
    ]);
  });

  test("moderators' reports are read", async () => {
    const [first, second] = await (await replaying("modqueue")).reddit.current(["t3_any"], "action");
    expect([first.reportedBy, second.reportedBy]).toEqual([["user_0030"], []]);
  });

  test("traits are read: reports, media and Reddit's own hosting", async () => {
    const queue = await (await replaying("modqueue")).reddit.modQueue(["example_sub"], PAGE);
    expect(queue.entries[6].traits.reports).toEqual([
      { reason: "not a dank meme", count: 1 },
      { reason: "title is the meme caption", count: 1 },
      { reason: expect.stringContaining("No text"), count: 1, moderator: "user_0030" },
    ]);
    const { entries } = await (await replaying("listing-posts")).reddit.newPosts(["example_sub"], PAGE);
    const hosted = entries.filter(({ url }) => /redd\.it|reddit\.com\/gallery/.test(url));
    expect(hosted.length).toBeGreaterThan(2);
    expect(entries.filter(({ traits }) => traits.redditMedia)).toEqual(hosted);
    expect(entries.map(({ traits }) => traits.media?.provider)).toEqual(
      childrenOf("listing-posts").map(({ data }) => data.media?.oembed?.provider_name),
    );
  });

  test("a wiki page is read, and so are a missing one and a conflict", async () => {
    const read = async (name) => (await replaying(name)).reddit.wiki.read("example_sub", "page", "action");
    expect(await read("wiki-page")).toEqual({
      text: "This is the new wiki page",
      revisionId: recording("wiki-page").body.data.revision_id,
      revisedBy: "example_bot",
    });
    expect(await read("error-404-wiki")).toBeUndefined();
    const edit = { subreddit: "example_sub", page: "index", text: "New", reason: "Why", previous: "stale" };
    expect(await (await replaying("error-409-wiki-conflict")).reddit.wiki.write(edit, "action")).toBe("conflict");
  });

  test("an account, a ban and a record are read", async () => {
    expect(await (await replaying("user-about")).reddit.people.account("user_0001", "action")).toEqual({
      createdAt: new Date(1552433444000),
      linkKarma: 1,
      commentKarma: 0,
      totalKarma: 1,
      verified: true,
      description: "",
    });
    const { people } = (await replaying("banned-user")).reddit;
    expect(await people.banOf("example_sub", "USER_0064", "action")).toEqual({
      daysLeft: null,
      bannedAt: new Date(1483592673000),
      note: "Sample rule",
    });
    expect(await people.banOf("example_sub", "someone_else", "action")).toBeUndefined();
    const [latest] = await (await replaying("modnote-list")).reddit.people.record("example_sub", "user_0066", "action");
    expect(latest).toMatchObject({ type: "NOTE", moderator: "user_0067", note: "note 299", action: null });
  });

  test("a deleted comment with no permalink is read", async () => {
    expect(await (await replaying("info-comment-deleted")).reddit.current(["t1_d1616q2"], "action")).toMatchObject([
      { author: null, deleted: true, permalink: "https://www.reddit.com/r/example_sub/comments/4b1tfm/_/d1616q2" },
    ]);
  });

  test("the mod log is read, and so is an empty one", async () => {
    const { entries, unreadable } = await (await replaying("modlog")).reddit.modLog(["example_sub"], PAGE);
    expect(unreadable).toEqual([]);
    expect(entries).toHaveLength(8);
    expect(
      entries
        .filter(({ kind }) => kind === "removed" || kind === "approved")
        .map(({ kind, moderator, itemId }) => [kind, moderator, itemId]),
    ).toEqual([
      ["removed", "AutoModerator", "t3_ehap0c"],
      ["approved", "user_0038", "t3_egcb03"],
      ["approved", "user_0061", "t1_fchf6ge"],
      ["removed", "user_0030", "t3_ehaoou"],
    ]);
    expect(await (await replaying("listing-empty")).reddit.modLog(["example_sub"], PAGE)).toEqual({
      entries: [],
      unreadable: [],
    });
  });

  test.each(["token-password", "token-refresh"])("%s signs the bot in", async (token) => {
    const { reddit, requests } = await replaying("me", token);
    expect(await reddit.botName()).toBe("example_bot");
    expect(requests[0].headers.authorization).toBe("bearer REDACTED");
  });

  test("moderators and the rate-limit headers are read", async () => {
    const { reddit } = await replaying("moderators");
    expect(await reddit.moderators("example_sub", "intake")).toEqual([
      { name: "user_0065", permissions: ["all"] },
      { name: "example_bot", permissions: ["all"] },
    ]);
    expect(reddit.budget()).toMatchObject({ remaining: 595, limit: 600 });
  });

  test("mod notes are read", async () => {
    const notes = await (await replaying("modnote-list")).reddit.notes("example_sub", "user_0066", "action");
    expect(notes).toHaveLength(recording("modnote-list").body.mod_notes.length);
    expect(notes[0]).toEqual({
      author: "user_0067",
      text: "note 299",
      label: null,
      createdAt: new Date(1670013603000),
    });
  });

  test("modmail is read: a list, a whole conversation, and a new one that became internal", async () => {
    const { conversationIds, conversations } = recording("modmail-list").body;
    const page = await (await replaying("modmail-list")).reddit.modmail.list(["example_sub"], "open", PAGE);
    expect(page.unreadable).toEqual([]);
    expect(page.entries).toMatchObject(
      conversationIds.map((id) => ({ id, updatedAt: new Date(conversations[id].lastUpdated) })),
    );

    for (const name of ["modmail-conversation", "modmail-reply-internal"]) {
      const { conversation, messages } = recording(name).body;
      const inOrder = conversation.objIds.filter(({ key }) => key === "messages").map(({ id }) => messages[id]);
      expect((await (await replaying(name)).reddit.modmail.read(conversation.id, "action")).messages).toMatchObject(
        inOrder.map(({ id, author, bodyMarkdown, isInternal }) => ({
          id,
          author: author.name,
          text: bodyMarkdown,
          private: isInternal,
        })),
      );
    }
    expect(page.entries.slice(0, 2)).toMatchObject([
      { subreddit: "pics", folder: "open" },
      { subreddit: "PoliticalHumor", folder: "appeals" },
    ]);
    expect(await (await replaying("modmail-conversation")).reddit.modmail.read("ik72", "action")).toMatchObject({
      folder: "archived",
      archiving: { by: "user_0077", at: new Date("2017-03-29T18:35:08.920Z") },
      ban: { permanent: true, until: null },
      muted: false,
    });
    const message = { subreddit: "example_sub", to: "example_bot", subject: "Subject", text: "Body" };
    expect(await (await replaying("modmail-create")).reddit.modmail.start(message, "action")).toMatchObject({
      id: "p1pc",
      internal: true,
    });
  });

  test("a created comment is read, and so is an answer that leaves it out", async () => {
    const [{ data }] = recording("comment-create").body.json.data.things;
    expect(await (await replaying("comment-create")).reddit.comment("t3_any", "Hi", "action")).toMatchObject({
      id: data.name,
    });
    expect(await (await replaying("comment-create-empty")).reddit.comment("t3_any", "Hi", "action")).toBeUndefined();
  });

  test.each([
    ["comment-edit", (reddit) => reddit.editComment("t1_any", "Hi", "action")],
    ["distinguish-sticky", (reddit) => reddit.pinComment("t1_any", "action")],
    [
      "modmail-reply-internal",
      (reddit) => reddit.modmail.reply({ conversationId: "any", text: "Hi", private: true }, "action"),
    ],
    ["modmail-archive", (reddit) => reddit.modmail.archive("any", "action")],
  ])("%s is sent with the recorded fields, and its answer is a success", async (name, send) => {
    const { reddit, requests } = await replaying(name);
    await send(reddit);
    expect(Object.keys(requests[0].form).sort()).toEqual(Object.keys(recording(name).request.form).sort());
  });

  const flair = {
    subreddit: "example_sub",
    postId: "t3_eh9xy1",
    text: "submission flair",
    css: "submission flair",
    templateId: "0f7349d8-2a6d-11ea-8529-0e5dee3e1a9d",
  };
  const wikiEdit = { subreddit: "example_sub", page: "test", text: "PRAW updated with reason", reason: "PRAW testing" };
  const note = {
    subreddit: "example_sub",
    user: "user_0062",
    text: "test note",
    label: "HELPFUL_USER",
    itemId: "t1_i6yklz7",
  };
  test.each([
    ["approve", (reddit) => reddit.approve("t1_da2g5y6", "action"), {}],
    ["remove", (reddit) => reddit.remove("t1_f3dm3b7", "action"), { spam: "false" }],
    ["report", (reddit) => reddit.report("t1_d0335z3", "custom", "action"), { id: undefined, thing_id: "t1_d0335z3" }],
    ["modnote-create", (reddit) => reddit.addNote(note, "action"), {}],
    ["ban", (reddit) => reddit.people.ban({ subreddit: "example_sub", user: "user_0064" }, "action"), {}],
    ["flair-post", (reddit) => reddit.flair.setOnPost(flair, "action"), {}],
    ["wiki-edit", (reddit) => reddit.wiki.write(wikiEdit, "action"), {}],
  ])("%s is sent as recorded, and its answer is a success", async (name, send, differences) => {
    const { reddit, requests } = await replaying(name);
    await send(reddit);
    const { path, form } = recording(name).request;
    expect(requests).toMatchObject([{ method: "POST", path: path.replace(/\/$/, "") }]);
    expect(requests[0].form).toEqual({ ...form, ...differences });
  });

  test.each([
    ["error-400-too-long", "rejected", "this is too long (max: 50)"],
    ["error-json-errors", "rejected", "NO_INVITE_FOUND"],
    ["error-401", "credentials", "401"],
    ["error-403", "forbidden", "403"],
    ["error-404-wiki", "not-found", "404"],
    ["error-429", "throttled", "429"],
    ["error-429-html", "throttled", "429"],
  ])("%s is a failure of the kind %s, with no token in it", async (name, failure, text) => {
    const error = await (await replaying(name)).reddit.remove("t1_any", "action").catch((thrown) => thrown);
    expect(error).toMatchObject({ failure, message: expect.stringContaining(text) });
    expect(JSON.stringify(error, Object.getOwnPropertyNames(error))).not.toContain("REDACTED");
  });

  test.each([
    ["token-error-invalid-grant", "credentials", "REDDIT_PASSWORD"],
    ["error-429", "throttled", "429"],
  ])("%s at login is a failure of the kind %s", async (token, failure, text) => {
    await expect((await replaying("me", token)).reddit.botName()).rejects.toMatchObject({
      failure,
      message: expect.stringContaining(text),
    });
  });
});
