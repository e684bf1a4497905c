import { beforeEach, describe, expect, test } from "vitest";
import { connectReddit } from "../../src/ops/startup/connect-reddit.ts";
import { readEnvironment } from "../../src/ops/startup/environment.ts";
import { NO_MEMORY } from "../../src/reddit/memory.ts";
import type { Reddit } from "../../src/reddit/reddit.ts";
import { sandbox, site, useRedditSandbox } from "../support/reddit-wire.ts";

// One contract, which both routes keep but for what they declare that they lack.
useRedditSandbox();

const NOW = "action";
const PAGE = { priority: NOW };
const DAY = 86_400_000;
const ANN = { subreddit: "Cats", user: "Ann" };

let reddit: Reddit;
const has = (capability) => !reddit.lacks.includes(capability);

const ifDetailed = (fields) => (has("details of mod actions") ? fields : {});
const post = (draft = {}) => site.post({ subreddit: "Cats", author: "Ann", title: "Hi", ...draft }).fullname;
const traits = async (id) => (await reddit.current([id], NOW))[0].traits;
const queue = async (names = ["Cats"]) => (await reddit.modQueue(names, PAGE)).entries.map(({ id }) => id);
const failure = (call) =>
  call.then(
    () => "none",
    (error) => error.failure,
  );

describe.each(["the Data API", "the connector"])("through %s", (route) => {
  beforeEach(async () => {
    const { env } = route === "the connector" ? await sandbox.startConnector({ requestsPerSecond: 10_000 }) : sandbox;
    reddit = connectReddit(readEnvironment(env).reddit, {
      gapMs: 1,
      memory: () => ({ ...NO_MEMORY, watched: async () => ["Cats"] }),
    });
    site.account("Ann");
  });

  describe("traits", () => {
    test("are read, with null for what is empty", async () => {
      const media = { provider: "YouTube", author: "Ann", authorUrl: "https://www.youtube.com/@ann" };
      const id = post({
        url: "https://youtu.be/a",
        media,
        nsfw: true,
        spoiler: true,
        pinned: true,
        flair: { text: "Clip", css: "red" },
      });
      site.setUserFlair("Cats", "Ann", { text: "Regular", css: "" });
      site.filter(id);
      for (const reason of ["Spam", "Spam", null]) site.report(id, reason);
      site.report(id, "Look", { moderator: "Mia" });
      expect(await traits(id)).toEqual({
        nsfw: true,
        spoiler: true,
        pinned: has("profile pins"),
        stickied: false,
        distinguished: false,
        spam: false,
        isSelf: false,
        redditMedia: false,
        domain: "youtu.be",
        media,
        flairCss: "red",
        flairColor: null,
        authorFlair: { text: "Regular", css: null, templateId: null, color: null },
        filtered: true,
        reports: [
          { reason: "Spam", count: has("report counts") ? 2 : 1 },
          { reason: null, count: 1 },
          ...(has("report counts") ? [] : [{ reason: "one of the reasons given", count: 1 }]),
          { reason: "Look", count: 1, moderator: "Mia" },
        ],
      });
      await reddit.remove(id, NOW, { spam: true });
      expect(await reddit.current([id], NOW)).toMatchObject([
        { userReports: has("report counts") ? 3 : 0, traits: { spam: true, filtered: false, reports: [] } },
      ]);
    });
  });

  describe("the mod queue", () => {
    test("holds what waits for a moderator, by the items' own age", async () => {
      const all = Array.from({ length: 8 }, () => post());
      const [reported, filtered, caught, approved, confirmed, ignored, deleted, automodded] = all;
      for (const id of [approved, ignored, deleted, automodded, reported]) site.report(id, "Spam");
      for (const id of [filtered, confirmed]) site.filter(id);
      site.spamFilter(caught);
      site.moderate(approved, "approve", "Mia");
      site.moderate(confirmed, "remove", "Mia");
      site.moderate(automodded, "remove", "AutoModerator");
      site.ignoreReports(ignored);
      site.deleteThing(deleted);
      expect(await queue()).toEqual([caught, filtered, reported]);
      await reddit.report(approved, "Again", NOW);
      expect(await queue()).toEqual([approved, caught, filtered, reported]);
    });

    test("is refused as a whole", async () => {
      site.addSubreddit("Dogs", { botIsModerator: false });
      expect(await failure(queue(["Cats", "Dogs"]))).toBe("forbidden");
    });
  });

  describe("the wiki", () => {
    const edit = { subreddit: "Cats", page: "BotConfig/Rules", text: "a < b & c", reason: "Why" };
    const read = (page = edit.page) => reddit.wiki.read("Cats", page, NOW);

    test("is written, read, restricted and logged, and a stale edit changes nothing", async () => {
      expect([await read(), await read("nothing")]).toEqual([undefined, undefined]);
      expect(await reddit.wiki.write(edit, NOW)).toBe("written");
      const first = await read();
      expect(first).toMatchObject({ text: edit.text, revisedBy: site.botName });
      site.editWiki("Cats", edit.page, "Mine", "Mia");
      expect(await reddit.wiki.write({ ...edit, previous: first.revisionId }, NOW)).toBe("conflict");
      await reddit.wiki.restrictToModerators("Cats", edit.page, NOW);
      expect(site.wikiPage("Cats", edit.page)).toMatchObject({ text: "Mine", moderatorsOnly: true, listed: true });
      expect((await reddit.modLog(["Cats"], PAGE)).entries.map(({ kind }) => kind)).toEqual([
        "other",
        "wiki-revised",
        "wiki-revised",
      ]);
    });

    test("tells a missing page from a missing subreddit, and refuses too long a page", async () => {
      expect(await failure(reddit.wiki.read("Nowhere", "index", NOW))).toBe("not-found");
      for (const length of [600_000, 1_100_000]) {
        await expect(reddit.wiki.write({ ...edit, text: "x".repeat(length) }, NOW)).rejects.toMatchObject({
          failure: "rejected",
          message: expect.stringContaining("larger than Reddit allows"),
        });
      }
    });

    test("sends no name that leads elsewhere", async () => {
      for (const page of [
        "../about/log",
        "a/../b",
        "%2e%2e/a",
        "a?b",
        "a#b",
        "/a",
        "a\\b",
        "",
        "settings/a",
        "pages",
      ]) {
        expect(await failure(read(page))).toBe("rejected");
      }
      expect(await reddit.people.account("..", NOW)).toBe("missing");
      expect(await failure(reddit.history("..", PAGE))).toBe("not-found");
      expect(sandbox.requests.filter(({ method }) => method === "GET")).toEqual([]);
    });
  });

  describe("people", () => {
    test("have an account, unless it is suspended or gone", async () => {
      const createdAt = new Date(1e12);
      site.account("Ann", { createdAt, postKarma: 3, commentKarma: -5, verified: false, description: "Hi" });
      site.setAccountState("Sue", "suspended");
      site.setAccountState("Sam", "shadowbanned");
      expect(await Promise.all(["ann", "Sue", "Sam"].map((name) => reddit.people.account(name, NOW)))).toEqual([
        { createdAt, linkKarma: 3, commentKarma: -5, totalKarma: -2, verified: false, description: "Hi" },
        "suspended",
        "missing",
      ]);
    });

    test("are looked up by the ids on their items, a hundred at a time", async () => {
      const createdAt = new Date(1e12);
      site.account("Ann", { createdAt, postKarma: 3, commentKarma: -5 });
      const posts = ["Ann", "Sue", "Dee"].map((author) => post({ author }));
      const authorIds = async () => (await reddit.current(posts, NOW)).map(({ authorId }) => authorId);
      const [ann, sue, dee] = await authorIds();
      site.setAccountState("Sue", "suspended");
      site.deleteAccount("Dee");
      expect(await authorIds()).toEqual([expect.stringMatching(/^t2_/), sue, null]);
      const unknown = Array.from({ length: 100 }, (_, at) => `t2_none${at}`);
      expect(await reddit.people.accounts([...unknown, sue, ann, dee, ann], NOW)).toEqual([
        { id: ann, name: "Ann", createdAt, linkKarma: 3, commentKarma: -5 },
      ]);
      expect(await reddit.people.accounts([], NOW)).toEqual([]);
    });

    test("are approved one by one", async () => {
      site.approveUser("Cats", "Ann");
      expect(await Promise.all(["ANN", "Mia", ""].map((name) => reddit.people.isApproved("Cats", name, NOW)))).toEqual([
        true,
        false,
        false,
      ]);
    });

    test("are banned within Reddit's limits, in place of the ban before", async () => {
      const banOf = () => reddit.people.banOf("Cats", "ann", NOW);
      site.ban({ ...ANN, moderator: "Mia", days: 1, at: new Date(Date.now() - 2 * DAY) });
      expect(await banOf()).toBeUndefined();
      await reddit.people.ban({ ...ANN, reason: "Spam", note: "Twice" }, NOW);
      expect(await banOf()).toMatchObject({ daysLeft: null, note: "Spam: Twice" });
      const long = `x${"😀".repeat(2000)}`;
      await reddit.people.ban({ ...ANN, days: 5000, reason: long, note: long, message: long, itemId: "t3_a" }, NOW);
      expect(site.bans("Cats")).toMatchObject([{ days: 999, reason: long.slice(0, 99), context: "t3_a" }]);
      for (const wrong of [{ days: 0 }, { days: Number.NaN }, { user: "Mia" }, { user: "nobody" }]) {
        expect(await failure(reddit.people.ban({ ...ANN, ...wrong }, NOW))).toBe("rejected");
      }
      expect(await banOf()).toMatchObject({ daysLeft: 998 });
    });

    test("are unbanned, which is logged only if there was a ban", async () => {
      site.ban({ ...ANN, moderator: "Mia" });
      for (const name of ["ann", "Ann"]) await reddit.people.unban("Cats", name, NOW);
      expect(await reddit.people.banOf("Cats", "Ann", NOW)).toBeUndefined();
      expect(await reddit.people.record("Cats", "Ann", NOW)).toMatchObject([
        { type: "BAN", ...ifDetailed({ action: "unbanuser" }) },
        { type: "BAN", ...ifDetailed({ action: "banuser" }) },
      ]);
    });

    test("are muted for three days, which a second mute does not prolong", async () => {
      const isMuted = () => reddit.people.isMuted("Cats", "ann", NOW);
      site.mute({ ...ANN, moderator: "Mia", at: new Date(Date.now() - 3 * DAY) });
      expect(await isMuted()).toBe(false);
      await reddit.people.mute({ ...ANN, note: "x".repeat(400) }, NOW);
      await reddit.people.mute(ANN, NOW);
      expect(await isMuted()).toBe(true);
      expect(await reddit.people.record("Cats", "Ann", NOW)).toMatchObject([
        { moderator: site.botName, ...ifDetailed({ description: "x".repeat(300) }) },
        { moderator: "Mia" },
      ]);
      await reddit.people.unmute("Cats", "Ann", NOW);
      expect(await isMuted()).toBe(false);
      for (const user of ["Mia", "nobody"])
        expect(await failure(reddit.people.mute({ ...ANN, user }, NOW))).toBe("rejected");
      for (const permission of ["access", "mail"]) {
        site.setBotPermissions("Cats", [permission]);
        for (const call of [
          isMuted,
          () => reddit.people.mute(ANN, NOW),
          () => reddit.people.unmute("Cats", "Ann", NOW),
        ])
          expect(await failure(call())).toBe("forbidden");
      }
    });

    test("have a record of notes and actions", async () => {
      const id = post();
      site.addModNote({ ...ANN, operator: "Mia", note: "Hm", label: "SPAM_WATCH", createdAt: new Date(1e12) });
      site.moderate(id, "remove", "Mia");
      site.ban({ ...ANN, moderator: "Mia", days: 3, reason: "Spam" });
      expect(await reddit.people.record("Cats", "Ann", NOW)).toMatchObject([
        { type: "BAN", ...ifDetailed({ action: "banuser", details: "3 days", description: "Spam" }), itemId: null },
        { type: "REMOVAL", ...ifDetailed({ action: "removelink" }), itemId: id, moderator: "Mia", note: null },
        { type: "NOTE", note: "Hm", label: "SPAM_WATCH", action: null },
      ]);
    });

    test("have their latest notes read in the order asked, whoever is unknown", async () => {
      for (const note of ["Old", "New"]) site.addModNote({ ...ANN, operator: "Mia", note });
      const users = ["Mia,Ann", "Ann", ...Array(98).fill("Mia"), "nobody"];
      const notes = await reddit.people.latestNotes(
        users.map((user) => ({ ...ANN, user })),
        NOW,
      );
      expect(notes.map((note) => note?.text)).toEqual(users.map((user) => (user === "Ann" ? "New" : undefined)));
    });

    test("have their pinned posts on top", async () => {
      const [pinned, newer] = [post({ pinned: true, createdAt: new Date(1e12) }), post()];
      expect((await reddit.history("Ann", PAGE)).entries.map(({ id }) => id)).toEqual([pinned, newer]);
    });
  });

  test("flair is set freely or from a template, and cleared", async () => {
    const target = { subreddit: "Cats", postId: post() };
    const templateId = site.addFlairTemplate("Cats", "user", { text: "Regular", css: "blue", color: "#0000ff" });
    await reddit.flair.setOnUser({ ...ANN, templateId }, NOW);
    await reddit.flair.setOnPost({ ...target, text: "x".repeat(70), css: "red" }, NOW);
    expect(await reddit.current([target.postId], NOW)).toMatchObject([
      {
        flairText: "x".repeat(64),
        traits: { flairCss: "red", authorFlair: { text: "Regular", css: "blue", templateId } },
      },
    ]);
    expect(await failure(reddit.flair.setOnPost({ ...target, templateId }, NOW))).toBe("forbidden");
    expect(await failure(reddit.flair.setOnPost({ ...target, css: "no!" }, NOW))).toBe("rejected");
    await reddit.flair.setOnUser(ANN, NOW);
    await reddit.flair.setOnPost(target, NOW);
    expect([site.userFlair("Cats", "Ann"), site.thing(target.postId).flair]).toEqual([null, null]);
  });

  test("removal reasons are listed in order, and stick only to a removed item", async () => {
    const reasons = ["Spam", "Rude"].map((title) => site.addRemovalReason("Cats", title, `Because: ${title}`));
    expect(await reddit.removalReasons.list("Cats", NOW)).toEqual(reasons);
    const reason = { itemId: post(), reasonId: reasons[1].id, note: "x".repeat(200) };
    await reddit.removalReasons.attach(reason, NOW);
    expect(site.thing(reason.itemId).removalReason).toBeNull();
    await reddit.remove(reason.itemId, NOW);
    await reddit.removalReasons.attach(reason, NOW);
    expect(site.thing(reason.itemId)).toMatchObject({
      removalReason: reasons[1],
      removalNote: "x".repeat(100),
      removedAsSpam: false,
    });
    expect(await failure(reddit.removalReasons.attach({ ...reason, reasonId: "gone" }, NOW))).toBe("rejected");
  });

  test("a reply is distinguished without sticking, and an archived post takes none", async () => {
    const parent = post();
    const { id } = await reddit.comment(parent, "Hi", NOW);
    await reddit.distinguishComment(id, NOW);
    expect(await traits(id)).toMatchObject({ distinguished: true, stickied: false });
    site.thing(parent).archived = true;
    expect(await failure(reddit.comment(parent, "Hi", NOW))).toBe("rejected");
  });

  test("the bot deletes its own items, and nobody else's", async () => {
    const own = post({ author: site.botName });
    const ids = [(await reddit.comment(own, "Hello", NOW)).id, own, post()];
    for (const id of ids) await failure(reddit.deleteOwn(id, NOW));
    expect((await reddit.current(ids, NOW)).map(({ deleted }) => deleted)).toEqual([true, true, false]);
  });

  test("subreddits are looked up a hundred at a time", async () => {
    site.addSubreddit("Dark", { nsfw: true, quarantined: true });
    expect(await reddit.subredditFacts(["cats", ...Array(99).fill("nowhere"), "dark"], NOW)).toEqual([
      { name: "Cats", nsfw: false, quarantined: false },
      { name: "Dark", nsfw: true, quarantined: true },
    ]);
  });

  test.each([
    ["posts", () => queue()],
    ["wiki", () => reddit.wiki.read("Cats", "index", NOW)],
    ["access", () => reddit.people.ban(ANN, NOW)],
    ["flair", () => reddit.flair.setOnUser(ANN, NOW)],
  ])("the %s permission is needed, and is enough", async (permission, call) => {
    site.setBotPermissions("Cats", ["mail"]);
    expect(await failure(call())).toBe("forbidden");
    site.setBotPermissions("Cats", [permission]);
    expect(await failure(call())).toBe("none");
  });

  describe("listings", () => {
    const all = async (read) => {
      const entries = [];
      for (let from: string | undefined, more = true; more; more = from !== undefined) {
        const page = await read({ ...PAGE, from });
        entries.push(...page.entries);
        from = page.next;
      }
      return entries;
    };

    test("of several subreddits come newest first, whole and once, over many pages", async () => {
      site.addSubreddit("Dogs");
      const ids = Array.from({ length: 330 }, (_, at) =>
        post({ subreddit: at % 3 ? "Cats" : "Dogs", createdAt: new Date(1e12 + at * 1000) }),
      );
      const read = await all((page) => reddit.newPosts(["Cats", "Dogs"], page));
      expect(read.map(({ id }) => id)).toEqual(ids.reverse());
    });

    test("hold comments at every depth, with their post's title and who removed them", async () => {
      const parent = post({ nsfw: true });
      const top = site.comment({ parent, author: "Bob", body: "Top", createdAt: new Date(1e12) });
      const reply = site.comment({ parent: top.fullname, author: "Ann", body: "Reply" });
      site.moderate(top.fullname, "remove", "Mia");
      expect(await all((page) => reddit.newComments(["Cats"], page))).toMatchObject([
        { id: reply.fullname, parentId: top.fullname, byOp: true, title: "Hi", traits: { nsfw: true } },
        { id: top.fullname, body: "Top", byOp: false, removedBy: "Mia" },
      ]);
      expect((await reddit.posts.topComments(parent, 5, NOW)).map(({ id }) => id)).toEqual([]);
    });

    test("of a user tell a suspended account from a missing one", async () => {
      site.setAccountState("Sue", "suspended");
      expect(await Promise.all(["Sue", "nobody"].map((name) => failure(reddit.history(name, PAGE))))).toEqual([
        "forbidden",
        "not-found",
      ]);
    });

    test("of edits, a search and a post's duplicates", async () => {
      const [first, second] = ["Fern repotting", "Other"].map((title) =>
        post({ title, url: "https://a.example/1", createdAt: new Date(1e12) }),
      );
      site.edit(first, "Changed");
      const ids = async (page) => (await page).entries.map(({ id }) => id);
      expect(await ids(reddit.edited(["Cats"], PAGE))).toEqual([first]);
      expect(await ids(reddit.posts.find({ title: "fern repotting" }, PAGE))).toEqual([first]);
      expect(await ids(reddit.posts.find({ duplicatesOf: first }, PAGE))).toEqual([second]);
    });
  });

  test("an item is removed, approved, locked and reported under the bot's name", async () => {
    const { fullname: id } = site.comment({ parent: post(), author: "Bob", body: "Hi" });
    const now = async () => (await reddit.current([id], NOW))[0];
    await reddit.remove(id, NOW);
    expect(await now()).toMatchObject({ removedBy: site.botName, approvedBy: null, body: "Hi" });
    await reddit.approve(id, NOW);
    await reddit.setLocked(id, true, NOW);
    await reddit.report(id, "other", NOW);
    expect(await now()).toMatchObject({
      removedBy: null,
      approvedBy: site.botName,
      locked: true,
      reportedBy: [site.botName],
    });
    expect(site.thing(id).modReports[0][0]).toContain("other");
    await reddit.setReportsIgnored(id, true, NOW);
    expect(await queue()).toEqual([]);
  });

  test("the bot posts, pins and edits its own, and cannot edit another's", async () => {
    const id = await reddit.posts.submit({ subreddit: "Cats", title: "News", text: "a < b" }, NOW);
    await reddit.posts.pin(id, NOW);
    await reddit.posts.pin(id, NOW);
    const comment = await reddit.comment(id, "First", NOW);
    await reddit.editComment(comment.id, "Second", NOW);
    await reddit.pinComment(comment.id, NOW);
    expect([id, comment.id].map((one) => site.thing(one))).toMatchObject([
      { body: "a < b", stickied: true },
      { body: "Second", stickied: true },
    ]);
    await expect(reddit.editComment(post(), "Mine", NOW)).rejects.toMatchObject({ code: "NOT_AUTHOR" });
  });

  test("Reddit's own limit on comments is a wait, not a failure", async () => {
    site.throttleWrites(/api\/comment/);
    const error = await reddit.comment(post(), "Hi", NOW).catch((error) => error);
    expect(error).toMatchObject({ transient: true, code: "RATELIMIT" });
    expect(error.retryAfterMs).toBeGreaterThan(0);
  });

  test("a comment that Reddit makes while it complains is never said not to have been made", async () => {
    site.throttleWrites(/api\/comment/, { stillCreates: true });
    expect(["none", "unavailable"]).toContain(await failure(reddit.comment(post(), "Hi", NOW)));
  });

  test("modmail is started, answered, read in order and archived", async () => {
    const { modmail } = reddit;
    site.addSubreddit("Dogs");
    const { id } = await modmail.start({ subreddit: "Cats", to: "Ann", subject: "Why?", text: "Tell us" }, NOW);
    site.replyToModmail(id, { author: "Ann", body: "Because" });
    await modmail.reply({ conversationId: id, text: "Noted", private: true }, NOW);
    await modmail.archive(id, NOW);
    site.ban({ ...ANN, moderator: "Mia" });
    expect(await modmail.read(id, NOW)).toMatchObject({
      subreddit: "Cats",
      subject: "Why?",
      folder: "archived",
      archiving: { by: site.botName },
      ban: { permanent: true },
      messages: [
        { author: site.botName, text: "Tell us", byModerator: true, private: false },
        { author: "Ann", text: "Because", byModerator: false },
        { text: "Noted", private: true },
      ],
    });
    await modmail.unarchive(id, NOW);
    for (let count = 0; count < 130; count++)
      site.startModmail({
        subreddit: "Dogs",
        author: "Bob",
        subject: "Hi",
        body: "Hi",
        sentAt: new Date(1e12 + count * 1000),
      });
    const first = await modmail.list(["Cats", "Dogs"], "open", PAGE);
    expect(first.entries[0]).toMatchObject({ id, subreddit: "Cats", folder: "open", repliedAt: expect.any(Date) });
    const second = await modmail.list(["Cats", "Dogs"], "open", { ...PAGE, from: first.next });
    expect(second.entries[0].updatedAt.getTime()).toBe(first.entries.at(-1).updatedAt.getTime() - 1000);
  });
});
