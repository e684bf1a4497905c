import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { WireClient } from "../../sandbox/reddit/client.ts";
import { type RedditSandbox, startRedditSandbox } from "../../sandbox/reddit/server.ts";
import type { Site } from "../../sandbox/reddit/site.ts";

let sandbox: RedditSandbox;
let site: Site;
let client: WireClient;

beforeEach(async () => {
  sandbox = await startRedditSandbox();
  site = sandbox.site;
  site.addSubreddit("Cats", { moderators: ["Mia"] });
  client = new WireClient(sandbox);
  await client.signIn();
});

afterEach(() => sandbox.close());

const corpus = process.env.MODROOM_CORPUS;

/** The JSON types seen at each place. Inside a `{ kind, data }` envelope, places are named from the kind. */
type Shapes = Map<string, Set<string>>;

function collect(value: unknown, place: string, shapes: Shapes): Shapes {
  const type = value === null ? "null" : Array.isArray(value) ? "array" : typeof value;
  shapes.set(place, (shapes.get(place) ?? new Set<string>()).add(type));
  if (Array.isArray(value)) {
    for (const item of value) collect(item, place === "t3.crosspost_parent_list" ? "t3" : `${place}[]`, shapes);
  } else if (typeof value === "object" && value !== null) {
    if ("kind" in value && "data" in value) return collect(value.data, String(value.kind), shapes);
    for (const [key, field] of Object.entries(value)) collect(field, `${place}.${key}`, shapes);
  }
  return shapes;
}

function recordedBody(file: string): unknown {
  return JSON.parse(readFileSync(join(corpus ?? "", "reddit", file), "utf8")).body;
}

/** Lists what `body` has and the recordings lack. A field recorded only as null may have any type. */
function departures(body: unknown, files: string[]): string[] {
  const recorded: Shapes = new Map();
  for (const file of files) collect(recordedBody(file), "body", recorded);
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
  link.modReports.push(["Check this", "Mia"]);
  const fullnames = [text.fullname, link.fullname, site.post({ ...draft, crosspostOf: text.fullname }).fullname];
  const changes: ((fullname: string) => void)[] = [
    (fullname) => site.moderate(fullname, "remove", "Mia"),
    (fullname) => site.moderate(fullname, "spam", "AutoModerator"),
    (fullname) => site.moderate(fullname, "approve", "Mia"),
    (fullname) => site.spamFilter(fullname),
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

describe.skipIf(!corpus)("compared with recordings of Reddit", () => {
  it.each(["/r/Cats+Dogs/new", "/r/Cats+Dogs/comments", "/user/Ann/overview", "/api/info", "/r/Cats/about/log"])(
    "%s has only recorded fields and types",
    async (path) => {
      const id = [...populate("Cats"), ...populate("Dogs")].join(",");
      const { body } = await client.get(path, { id, limit: "100" });
      const files = readdirSync(join(corpus ?? "", "reddit")).filter((file) => file.endsWith(".json"));
      expect(body.data.children.length).toBeGreaterThan(3);
      expect(departures(body, files)).toEqual([]);
    },
  );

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

  it("an invented field or a wrong type is noticed", async () => {
    site.corrupt(post(), { invented: 1, score: "1" });
    const { body } = await client.get("/r/Cats/new");
    expect(departures(body, ["listing-posts.json", "modqueue.json", "info-comment.json"])).toEqual([
      "t3.score: string",
      "t3.invented: number",
    ]);
  });
});
