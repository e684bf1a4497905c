import { describe, expect, it } from "vitest";
import { client, site, useRedditSandbox } from "../support/reddit-wire.ts";

useRedditSandbox();

const draft = { subreddit: "Cats", author: "Ann", title: "Hello" };

async function info({ fullname }: { fullname: string }): Promise<Record<string, unknown> | undefined> {
  return (await client.list("/api/info", { id: fullname }))[0];
}

describe("a post", () => {
  it("shows changes to its votes, comment count and flair", async () => {
    const post = site.post(draft);
    post.score = 40;
    post.upvoteRatio = 0.6;
    post.commentCount = 9;
    post.flair = { id: "f1", text: "Meta" };
    expect(await info(post)).toMatchObject({
      score: 40,
      upvote_ratio: 0.6,
      num_comments: 9,
      link_flair_text: "Meta",
      link_flair_template_id: "f1",
    });
  });

  it("reads as filtered, under an ordinary log entry, until a moderator decides", async () => {
    const post = site.post(draft);
    site.filter(post.fullname);
    expect(await info(post)).toMatchObject({ banned_by: "AutoModerator", removed_by_category: "automod_filtered" });
    expect(await client.list("/r/Cats/about/log")).toMatchObject([{ action: "removelink", mod: "AutoModerator" }]);
    site.moderate(post.fullname, "remove", "Mia");
    expect(await info(post)).toMatchObject({ removed_by_category: "moderator" });
  });

  it("that crossposts a text has a relative url, and one that crossposts a link has that link", async () => {
    const [text, link] = [site.post(draft), site.post({ ...draft, url: "https://example.com/a" })];
    expect(await info(site.post({ ...draft, crosspostOf: text.fullname }))).toMatchObject({
      crosspost_parent: text.fullname,
      url: `/r/Cats/comments/${text.id}/hello/`,
    });
    expect(await info(site.post({ ...draft, crosspostOf: link.fullname }))).toMatchObject({ url: link.url });
  });

  it.each(["u", "user"] as const)("can be shared under /%s/", async (under) => {
    const post = site.post(draft);
    const path = site.shareLink(post.fullname, under);
    expect(path).toMatch(new RegExp(`^/${under}/Ann/s/\\w+$`));
    const { status, headers } = await client.get(path);
    expect([status, headers.get("location")]).toEqual([301, expect.stringContaining(post.permalink)]);
  });
});

describe("a comment", () => {
  it("says everywhere whether its author wrote the post, but names that author only in listings", async () => {
    const comment = site.comment({ parent: site.post(draft).fullname, author: "ann", body: "Hi" });
    expect(await client.list("/r/Cats/comments")).toMatchObject([{ is_submitter: true, link_author: "Ann" }]);
    expect(await info(comment)).toMatchObject({ is_submitter: true });
    expect(await info(comment)).not.toHaveProperty("link_author");
  });
});

describe("only a moderator sees", () => {
  it("a comment's hidden score, while a post's is sent to anyone", async () => {
    const post = site.post(draft);
    const comment = site.comment({ parent: post.fullname, author: "Bo", body: "Hi" });
    for (const thing of [post, comment]) Object.assign(thing, { score: -7, scoreHidden: true });
    expect(await info(comment)).toMatchObject({ score: -7, score_hidden: true });
    site.setBotModerator("Cats", false);
    expect(await info(comment)).toMatchObject({ score: 1, ups: 1, score_hidden: true });
    expect(await info(post)).toMatchObject({ score: -7, hide_score: true });
  });

  it("users' reports", async () => {
    const post = site.post(draft);
    post.userReports.push(["Spam", 3]);
    expect(await info(post)).toMatchObject({ user_reports: [["Spam", 3]], num_reports: 3 });
    site.setBotModerator("Cats", false);
    expect(await info(post)).toMatchObject({ user_reports: [], num_reports: null });
  });

  it("removed text on a profile", async () => {
    const post = site.post({ ...draft, body: "Text" });
    const comment = site.comment({ parent: post.fullname, author: "Ann", body: "Hi" });
    for (const { fullname } of [post, comment]) site.moderate(fullname, "remove", "Mia");
    expect(await client.list("/user/Ann/overview")).toMatchObject([{ body: "Hi" }, { selftext: "Text" }]);
    site.setBotModerator("Cats", false);
    expect(await client.list("/user/Ann/overview")).toMatchObject([
      { body: "[removed]", author: "Ann", banned_by: null },
      { selftext: "[removed]", title: "Hello" },
    ]);
  });
});
