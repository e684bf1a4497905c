import { readFileSync } from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { messageForm } from "../../sandbox/discord/message-schema.ts";
import { messageBlocks } from "../../sandbox/slack/block-schema.ts";
import { wholeText } from "../../src/chat/card.ts";
import { renderCard as forDiscord } from "../../src/chat/discord/render.ts";
import { renderCard as forSlack } from "../../src/chat/slack/render.ts";
import { describeAuthor } from "../../src/pipeline/cards/author-line.ts";
import { excerptOf } from "../../src/pipeline/cards/excerpt.ts";
import { itemShape } from "../../src/reddit/data-api/shapes.ts";
import { isRedditMedia } from "../../src/reddit/pictures.ts";
import { withDismissedReports } from "../../src/store/items/known-traits.ts";
import { hostsIn } from "../../src/text/link-hosts.ts";
import "../support/properties.ts";

const CORPUS = process.env.MODROOM_CORPUS;
const POST = {
  name: "t3_a",
  subreddit: "Plants",
  author: "ann",
  created_utc: 1,
  title: "Title",
  selftext: "",
  is_self: false,
};

const post = (fields) => itemShape.parse({ kind: "t3", data: { ...POST, ...fields } });

/** Also holds it to both chats' limits. */
function drawn(item, place = "card") {
  const { blocks, picture, withheld } = excerptOf({ item: { ...item, textSince: new Date() } }, place);
  const card = { body: blocks, picture };
  messageForm.parse(forDiscord(card));
  messageBlocks.parse(forSlack(card).blocks);
  return { text: blocks.map(wholeText).join("\n"), url: picture?.url, withheld };
}

describe.skipIf(!CORPUS)("a recorded", () => {
  const childrenOf = (name) =>
    JSON.parse(readFileSync(join(CORPUS, "reddit", `${name}.json`), "utf8")).body.data.children;
  const recorded = (name, id) => childrenOf(name).find(({ data }) => data.name === id);

  test.each([
    ["image post", "listing-posts", "t3_1skii2f", "🖼️ Image", /^https:\/\/preview\.redd\.it\/\w+\.jpeg\?width=960&/],
    ["video", "listing-posts", "t3_1skl1i1", "🎬 Video", /^https:\/\/external-preview\.redd\.it\/.*width=960&/],
    ["video on another site", "listing-new", "t3_5jo13y", "🔗 youtube.com", /^https:\/\/i\.redditmedia\.com\//],
    ["image in a comment", "user-overview", "t1_optfyql", "[image]", /^https:\/\/preview\.redd\.it\/.*width=960&/],
  ])("%s shows one of Reddit's previews", (_, name, id, line, address) => {
    const child = recorded(name, id);
    const { text, url } = drawn(itemShape.parse(child));
    expect(text).toContain(line);
    expect(text).not.toContain("redd.it");
    expect(url).toMatch(address);
    expect(JSON.stringify(child)).toContain(url);
  });

  test("gallery shows its first, in the author's order, and the count", () => {
    const child = recorded("listing-posts", "t3_1skh6dk");
    const { items } = child.data.gallery_data;
    for (const _ of ["as recorded", "reversed"]) {
      const { text, url } = drawn(itemShape.parse(child));
      expect(text).toContain(`Gallery, first of ${items.length}`);
      expect(url).toContain(`/${items[0].media_id}.jpg?width=960`);
      items.reverse();
    }
  });

  test("link shows its host and no picture", () => {
    const { text, url } = drawn(itemShape.parse(recorded("listing-posts", "t3_1skbgql")));
    expect([text.split("\n").at(-1), url]).toEqual(["🔗 themirror.com", undefined]);
  });

  test("item of any kind draws within both chats' limits", () => {
    for (const child of ["listing-posts", "listing-new", "user-overview", "modqueue", "spam"].flatMap(childrenOf))
      for (const place of ["card", "show"]) expect(drawn(itemShape.parse(child), place).text).not.toBe("");
  });

  test("dismissed report of a moderator's is read", () => {
    expect(itemShape.parse(recorded("spam", "t3_ehaoou")).traits.dismissedReports).toMatchObject([
      { moderator: "user_0030" },
    ]);
  });
});

test.each([
  "http://i.redd.it/a.jpg",
  "https://i.redd.it.example.com/a.jpg",
  "https://i.redd.it@example.com/a.jpg",
  "https://someone@i.redd.it/a.jpg",
  "https://i.redd.it:8443/a.jpg",
  "https://i.redd.it/a b.jpg",
  "https://i.redd.it/a.jpg?||hidden||\\",
  `https://i.redd.it/${"(".repeat(1500)}.jpg`,
  `https://i.redd.it/${"a".repeat(2048)}.jpg`,
])("no picture is taken from %.50s", (url) => {
  const preview = { images: [{ source: { url, width: 500 } }] };
  expect(drawn(post({ url, preview, post_hint: "image" })).url).toBeUndefined();
});

test("an item that was stored without a picture shows the image that its address names", () => {
  expect(drawn(post({ url: "https://i.redd.it/a.jpg" })).url).toBe("https://i.redd.it/a.jpg");
});

test("whatever Reddit sends as media, the post is read, and any picture is Reddit's", async () => {
  const address = fc.oneof(fc.webUrl(), fc.constant("https://preview.redd.it/a.jpg"), fc.jsonValue());
  const or = (shape) => fc.oneof(fc.record(shape), fc.jsonValue());
  const media = fc.record({
    post_hint: fc.constantFrom("image", "hosted:video", null, 5),
    preview: or({ images: fc.array(or({ source: or({ url: address, width: fc.nat() }) })) }),
    gallery_data: or({ items: fc.array(or({ media_id: fc.constantFrom("a", "b", "__proto__") })) }),
    media_metadata: or({ a: or({ status: fc.constant("valid"), s: or({ u: address, x: fc.nat() }) }) }),
    title: fc.string({ unit: "binary", minLength: 1 }),
  });
  await fc.assert(
    fc.property(media, (fields) => {
      const { url } = drawn(post(fields));
      expect(url === undefined || isRedditMedia(url)).toBe(true);
    }),
  );
});

test("no spoiler shows, wherever the text is cut and whatever an edit added", async () => {
  const words = fc.stringMatching(/^[a-z \n]{0,260}$/);
  await fc.assert(
    fc.property(words, words, (before, after) => {
      const selftext = `${before}>!ZZZ https://ZZZ.example\nZZZ!<${after}`;
      const item = { ...post({ is_self: true, selftext }), originalBody: before };
      expect(drawn(item)).toMatchObject({ text: expect.not.stringMatching(/Z|zzz\.example/), withheld: "masked" });
      expect(drawn(item, "show").text).toContain("ZZZ");
    }),
  );
});

test.each([
  ["[https://bank.example](https://thief.example/login)", ["thief.example"]],
  ["https://bank.example@thief.example/", ["thief.example"]],
  ["See www.one.example, or https://one.example/b and HTTPS://Two.example.", ["one.example", "two.example"]],
  ["https://аpple.com", ["xn--pple-43d.com"]],
  [`https://bank.example.${"a".repeat(60)}.thief.example`, [expect.stringMatching(/^…a+\.thief\.example$/)]],
  ["https:// and no more", []],
])("the real host of %.45s", (text, hosts) => {
  expect(hostsIn(text)).toEqual(hosts);
});

test("an account's age is told in a unit that fits, and karma of nothing is still told", () => {
  const now = new Date("2026-06-01");
  const lineAt = (hours) => describeAuthor({ createdAt: new Date(+now - hours * 3_600_000), karma: 0 }, undefined, now);
  expect([-1, 0.5, 30, 24 * 45, 24 * 400, 24 * 800].map((hours) => wholeText(lineAt(hours)[0]))).toEqual(
    ["1 minute", "30 minutes", "30 hours", "45 days", "13 months", "2 years"].map(
      (age) => `Account ${age} old · 0 karma`,
    ),
  );
  expect(describeAuthor({ createdAt: null, karma: null })).toEqual([]);
});

test("where Reddit lists no dismissed reports, a moderator's that has gone counts as one until it is back", () => {
  const report = { reason: "Advert", count: 1, moderator: "mod" };
  const { traits } = post({});
  const known = { reports: [report, { reason: "Spam", count: 2 }], dismissedReports: null };
  expect(withDismissedReports(traits, known).dismissedReports).toEqual([report]);
  const again = withDismissedReports({ ...traits, reports: [report] }, { reports: [], dismissedReports: [report] });
  expect(again.dismissedReports).toBeUndefined();
});
