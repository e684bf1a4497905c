import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { client, sandbox, site, useRedditSandbox } from "../support/reddit-wire.ts";
import type { Answer } from "../support/wire-client.ts";

useRedditSandbox();

const MAIL = "/api/mod/conversations";

const corpus = process.env.MODROOM_CORPUS;

/** The JSON types seen at each place. Inside a `{ kind, data }` envelope, places are named from the kind. */
type Shapes = Map<string, Set<string>>;

/** Modmail keys these objects by id, so all the entries of one share a place. */
const KEYED_BY_ID = /\.(conversations|messages|modActions|recentPosts|recentComments|recentConvos)$/;

function placeOf(parent: string, key: string): string {
  if (parent === "body.conversations") return "body.conversation";
  return `${parent}.${KEYED_BY_ID.test(parent) ? "*" : key}`;
}

function collect(value: unknown, place: string, shapes: Shapes): Shapes {
  const type = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
  shapes.set(place, (shapes.get(place) ?? new Set<string>()).add(type));
  if (Array.isArray(value)) {
    for (const item of value) collect(item, place === "t3.crosspost_parent_list" ? "t3" : `${place}[]`, shapes);
  } else if (typeof value === "object" && value !== null) {
    if ("kind" in value && "data" in value) return collect(value.data, String(value.kind), shapes);
    for (const [key, field] of Object.entries(value)) collect(field, placeOf(place, key), shapes);
  }
  return shapes;
}

function recording(file: string): { status: number; body: unknown } {
  return JSON.parse(readFileSync(join(corpus ?? "", "reddit", file), "utf8"));
}

function recordings(): string[] {
  return readdirSync(join(corpus ?? "", "reddit")).filter((file) => file.endsWith(".json"));
}

/** Lists what `body` has and the recordings lack. A field recorded only as null may have any type. */
function departures(body: unknown, files: string[]): string[] {
  const recorded: Shapes = new Map();
  for (const file of files) collect(recording(file).body, "body", recorded);
  return [...collect(body, "body", new Map())].flatMap(([place, types]) => {
    const known = recorded.get(place);
    if (known?.size === 1 && known.has("null")) return [];
    return [...types].filter((type) => !known?.has(type)).map((type) => `${place}: ${type}`);
  });
}

/** Posts and comments in each state that changes their fields. Returns their fullnames. */
function populate(subreddit: string): string[] {
  const draft = { subreddit, author: "Ann", title: "Hello" };
  const text = site.post({ ...draft, body: "Text", flair: { id: "f1", text: "Meta" }, distinguished: "moderator" });
  const link = site.post({ ...draft, url: "https://example.com/a" });
  site.report(link.fullname, "Check this", { moderator: "Mia" });
  site.report(link.fullname, "Spam");
  site.setUserFlair(subreddit, "Ann", { id: "f2", text: "Regular", css: "blue", color: "#0000ff" });
  const media = { provider: "YouTube", author: "Ann", authorUrl: "https://www.youtube.com/@ann" };
  site.post({ ...draft, url: "https://youtu.be/a", media, nsfw: true, spoiler: true, pinned: true });
  for (const url of ["https://v.redd.it/a", "https://www.reddit.com/gallery/a"]) site.post({ ...draft, url });
  const fullnames = [text.fullname, link.fullname, site.post({ ...draft, crosspostOf: text.fullname }).fullname];
  const changes: ((fullname: string) => void)[] = [
    (fullname) => site.moderate(fullname, "remove", "Mia"),
    (fullname) => site.moderate(fullname, "spam", "AutoModerator"),
    (fullname) => site.moderate(fullname, "approve", "Mia"),
    (fullname) => site.spamFilter(fullname),
    (fullname) => site.filter(fullname),
    (fullname) => site.deleteThing(fullname),
  ];
  for (const change of changes) {
    for (const { fullname } of [site.post(draft), site.comment({ parent: text.fullname, author: "Ann", body: "Hi" })]) {
      change(fullname);
      fullnames.push(fullname);
    }
  }
  return fullnames;
}

/** A conversation with something in each of its parts. Returns its path. */
function converse(): string {
  populate("Cats");
  const { id } = site.startModmail({ subreddit: "Cats", author: "Ann", subject: "Help", body: "Please" });
  site.archiveModmail(id);
  site.replyToModmail(id, { author: "Mia", body: "Yes?", isAuthorHidden: true });
  return `${MAIL}/${id}`;
}

describe.skipIf(!corpus)("compared with recordings of Reddit", () => {
  it.each([
    "/r/Cats+Dogs/new",
    "/r/Cats+Dogs/comments",
    "/user/Ann/overview",
    "/api/info",
    "/r/Cats/about/log",
    "/r/Cats/about/modqueue",
  ])("%s has only recorded fields and types", async (path) => {
    const id = [...populate("Cats"), ...populate("Dogs")].join(",");
    const { body } = await client.get(path, { id, limit: "100" });
    expect(body.data.children.length).toBeGreaterThan(3);
    expect(departures(body, recordings())).toEqual([]);
  });

  const note = { subreddit: "Cats", user: "Mia", note: "Kind", label: "HELPFUL_USER", reddit_id: "t1_a" };
  const post = (): string => site.post({ subreddit: "Cats", author: "Ann", title: "Hello" }).fullname;

  it.each([
    ["token-password.json", () => client.signIn()],
    ["token-refresh.json", () => client.signIn({ grant_type: "refresh_token", refresh_token: sandbox.refreshToken })],
    ["token-error-invalid-grant.json", () => client.signIn({ password: "wrong" })],
    ["error-401.json", () => client.signIn({}, "wrong")],
    ["error-403.json", () => client.post("/api/approve", { id: "t3_unknown" })],
    ["error-400-too-long.json", () => client.post("/api/mod/notes", { ...note, note: "x".repeat(251) })],
    ["me.json", () => client.get("/api/v1/me")],
    ["user-about.json", () => client.get("/user/Mia/about")],
    ["moderators.json", () => client.get("/r/Cats/about/moderators")],
    ["approve.json", () => client.post("/api/approve", { id: post() })],
    ["report.json", () => client.post("/api/report", { id: post(), reason: "Spam" })],
    ["modnote-create.json", () => client.post("/api/mod/notes", note)],
    ["modnote-list.json", () => client.post("/api/mod/notes", note).then(() => client.get("/api/mod/notes", note))],
  ])("the counterpart of %s has only its fields and types", async (file, request) => {
    expect(departures((await request()).body, [file])).toEqual([]);
  });

  const ban = { type: "banned", name: "Ann" };
  const edit = { page: "index", content: "New" };
  const flair = (link: string) => ({
    link,
    flair_template_id: site.addFlairTemplate("Cats", "post", { text: "Meta" }),
  });

  it.each([
    ["wiki-page.json", () => client.get("/r/Cats/wiki/index")],
    ["wiki-edit.json", () => client.post("/r/Cats/api/wiki/edit", edit)],
    ["error-404-wiki.json", () => client.get("/r/Cats/wiki/nothing")],
    ["error-409-wiki-conflict.json", () => client.post("/r/Cats/api/wiki/edit", { ...edit, previous: "stale" })],
    ["ban.json", () => client.post("/r/Cats/api/friend", ban)],
    ["flair-post.json", () => client.post("/r/Cats/api/selectflair", flair(post()))],
  ])("the counterpart of %s has its status and only its fields", async (file, request) => {
    site.account("Ann");
    site.editWiki("Cats", "index", "Old", "Mia");
    const { status, body } = await request();
    expect([status, departures(body, [file])]).toEqual([recording(file).status, []]);
  });

  it("a ban is listed as recorded, with the two fields that came after the recording", async () => {
    site.ban({ subreddit: "Cats", user: "Ann", moderator: "Mia", days: 3 });
    expect(departures((await client.get("/r/Cats/about/banned")).body, ["banned-user.json"])).toEqual([
      "Listing.children[].rel_id: string",
      "Listing.children[].days_left: number",
    ]);
  });

  const own = (): string => site.comment({ parent: post(), author: "modroom_bot", body: "Hi" }).fullname;

  it.each([
    ["comment-create.json", () => client.post("/api/comment", { thing_id: post(), text: "Hi" })],
    ["comment-edit.json", () => client.post("/api/editusertext", { thing_id: own(), text: "Bye" })],
    ["distinguish-sticky.json", () => client.post("/api/distinguish", { id: own(), how: "yes", sticky: "True" })],
  ])("the counterpart of %s has its wrapping, around a comment with recorded fields", async (file, request) => {
    const { body } = await request();
    expect(body.json.data.things).toHaveLength(1);
    expect(departures(body, [file]).filter((place) => !place.startsWith("t1."))).toEqual([]);
    expect(departures(body, recordings())).toEqual([]);
  });

  it("an answer without its created comment is the recorded one", async () => {
    site.omitCreatedThings("Cats");
    const { body } = await client.post("/api/comment", { thing_id: post(), text: "Hi" });
    expect(body).toEqual(recording("comment-create-empty.json").body);
  });

  it.each<[string, (path: string) => Promise<Answer>]>([
    ["modmail-list.json", () => client.get(MAIL)],
    ["modmail-conversation.json", (path) => client.get(path)],
    ["modmail-create.json", () => client.post(MAIL, { srName: "Cats", to: "Mia", subject: "Hi", body: "Hi" })],
    ["modmail-reply-internal.json", (path) => client.post(path, { body: "Hi", isInternal: "True" })],
  ])("the counterpart of %s has its status, all its fields and only recorded ones", async (file, request) => {
    const { status, body } = await request(converse());
    const sent = collect(body, "body", new Map());
    expect(status).toBe(recording(file).status);
    expect([...collect(recording(file).body, "body", new Map()).keys()].filter((place) => !sent.has(place))).toEqual(
      [],
    );
    expect(
      departures(
        body,
        recordings().filter((name) => name.startsWith("modmail-")),
      ),
    ).toEqual([]);
  });

  it("an invented field or a wrong type is noticed", async () => {
    site.corrupt(post(), { invented: 1, score: "1" });
    const { body } = await client.get("/r/Cats/new");
    expect(departures(body, ["listing-posts.json", "modqueue.json", "info-comment.json"])).toEqual([
      "t3.score: string",
      "t3.invented: number",
    ]);
  });
});
