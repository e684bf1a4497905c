import { describe, expect, it } from "vitest";
import type { Post } from "../../sandbox/reddit/model.ts";
import { client, site, useRedditSandbox } from "../support/reddit-wire.ts";

useRedditSandbox();

function post(title: string, subreddit = "Cats", createdAt?: Date): Post {
  return site.post({ subreddit, author: "Ann", title, createdAt });
}

async function titles(path: string, query?: Record<string, string>): Promise<unknown[]> {
  return (await client.list(path, query)).map((data) => data.title);
}

describe("subreddit listings", () => {
  it("merge subreddits newest first, with a backdated post below the others until it is bumped", async () => {
    post("first");
    post("second", "Dogs");
    post("third");
    const old = post("old", "Dogs", new Date("2020-01-01T00:00:00Z"));
    expect(await titles("/r/cats+DOGS/new")).toEqual(["third", "second", "first", "old"]);
    site.bump(old.fullname);
    expect((await client.list("/r/cats+dogs/new/"))[0]).toMatchObject({ title: "old", created_utc: 1_577_836_800 });
  });

  it("give at most 100 items a page and end after 1000", async () => {
    const { fullname } = post("busy");
    const made = Array.from({ length: 50_000 }, () => site.comment({ parent: fullname, author: "bo", body: "hi" }));
    const seen: string[] = [];
    let after = "";
    do {
      const { data } = (await client.get("/r/Cats/comments", { limit: "500", after })).body;
      expect(data.children).toHaveLength(100);
      seen.push(...data.children.map((child: { data: { id: string } }) => child.data.id));
      after = data.after;
    } while (after);
    expect(seen).toEqual(
      made
        .slice(-1000)
        .reverse()
        .map(({ id }) => id),
    );
    expect(seen[0]).toMatch(/^[0-9a-z]{13}$/);
  });

  it("give the page next to a cursor, and nothing once the cursor has left", async () => {
    post("a");
    const cursor = post("b").fullname;
    for (const title of ["c", "d", "e"]) post(title);
    expect(await titles("/r/Cats/new", { before: cursor, limit: "2" })).toEqual(["d", "c"]);
    expect(await titles("/r/Cats/new", { after: cursor })).toEqual(["a"]);
    site.deleteThing(cursor);
    expect(await titles("/r/Cats/new", { before: cursor })).toEqual([]);
    expect(await titles("/r/Cats/new", { after: cursor })).toEqual([]);
  });

  it("leave out a removed or lagging post until it is approved or revealed", async () => {
    const [removed, lagging] = [post("removed").fullname, post("lagging").fullname];
    site.moderate(removed, "remove", "Mia");
    site.hide(lagging);
    expect(await titles("/r/Cats/new")).toEqual([]);
    site.moderate(removed, "approve", "Mia");
    site.reveal(lagging);
    expect(await titles("/r/Cats/new")).toEqual(["lagging", "removed"]);
  });

  it("show removed comments only to moderators, and deleted ones to nobody", async () => {
    const parent = post("thread").fullname;
    site.spamFilter(site.comment({ parent, author: "bo", body: "filtered" }).fullname);
    site.deleteThing(site.comment({ parent, author: "bo", body: "deleted" }).fullname);
    expect(await client.list("/r/Cats/comments")).toMatchObject([
      { body: "filtered", banned_by: true, num_comments: 1 },
    ]);
    site.setBotModerator("Cats", false);
    expect(await client.list("/r/Cats/comments")).toEqual([]);
  });

  it("refuse a private subreddit alone, and silently leave it out among others", async () => {
    site.addSubreddit("Dogs");
    post("cat");
    post("dog", "Dogs");
    site.setPrivate("dogs", true);
    expect(await client.get("/r/Dogs/new")).toMatchObject({ status: 403, body: { reason: "private" } });
    expect(await titles("/r/Cats+Dogs/new")).toEqual(["cat"]);
    expect(await client.list("/subreddits/mine/moderator")).toMatchObject([{ display_name: "Cats" }]);
  });

  it("escape text unless raw JSON is asked for", async () => {
    post("<a> & b");
    expect(await titles("/r/Cats/new")).toEqual(["<a> & b"]);
    expect(await titles("/r/Cats/new", { raw_json: "" })).toEqual(["&lt;a&gt; &amp; b"]);
  });

  it("carry a corrupted item next to sound ones", async () => {
    post("sound");
    site.corrupt(post("odd").fullname, { title: 7 });
    expect(await titles("/r/Cats/new")).toEqual([7, "sound"]);
  });
});

describe("looking up items", () => {
  it("skips unknown ids, blanks deleted items and gives comments no post fields", async () => {
    const comment = site.comment({ parent: post("thread").fullname, author: "bo", body: "oops" });
    site.deleteThing(comment.fullname);
    const found = await client.list("/api/info", { id: `t3_unknown,${comment.fullname}` });
    expect(found).toMatchObject([{ author: "[deleted]", body: "[deleted]" }]);
    expect(found[0]).not.toHaveProperty("link_title");
    expect(found[0]).not.toHaveProperty("author_fullname");
  });

  it("does not tell a non-moderator who removed a post", async () => {
    const { fullname } = post("elsewhere", "Dogs");
    site.moderate(fullname, "remove", "Rex");
    const [data] = await client.list("/api/info", { id: fullname });
    expect(data).toMatchObject({ banned_by: null, removed_by_category: "moderator", selftext: "[removed]" });
    expect(data).not.toHaveProperty("removed");
  });

  it("redirects a share link to its item, whatever script the title is in", async () => {
    const shared = post("Кошки");
    const { status, headers } = await client.get(site.shareLink(shared.fullname));
    expect(status).toBe(301);
    expect(decodeURI(headers.get("location") ?? "")).toContain(`https://www.reddit.com${shared.permalink}?share_id=`);
    expect((await client.get("/r/Cats/s/unknown")).status).toBe(404);
  });
});

describe("profiles", () => {
  it("match a name without case and split the history by kind", async () => {
    site.comment({ parent: post("mine").fullname, author: "ANN", body: "also mine" });
    expect(await client.list("/user/ann/overview")).toMatchObject([
      { author: "Ann", body: "also mine" },
      { title: "mine" },
    ]);
    expect(await titles("/user/ann/submitted")).toEqual(["mine"]);
    expect(await client.list("/user/ann/comments")).toMatchObject([{ is_submitter: true }]);
  });

  it.each([
    ["suspended", 200, 403],
    ["shadowbanned", 404, 404],
    ["hidden", 200, 200],
  ] as const)("of a %s account answer %i, and its history %i without items", async (state, about, history) => {
    post("mine");
    site.setAccountState("ann", state);
    expect((await client.get("/user/Ann/about")).status).toBe(about);
    const { status, body } = await client.get("/user/Ann/overview");
    expect([status, body.data?.children ?? []]).toEqual([history, []]);
  });

  it("vanish with a deleted account, whose posts stay without its name", async () => {
    post("mine");
    site.deleteAccount("ann");
    expect((await client.get("/user/Ann/about")).status).toBe(404);
    expect(await client.list("/r/Cats/new")).toMatchObject([{ title: "mine", author: "[deleted]" }]);
  });
});
