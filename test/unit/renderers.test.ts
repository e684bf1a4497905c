import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { drawMarkdown } from "../../sandbox/discord/markdown.ts";
import { messageForm } from "../../sandbox/discord/message-schema.ts";
import { messageBlocks } from "../../sandbox/slack/block-schema.ts";
import { viewMessage } from "../../sandbox/slack/message-view.ts";
import { renderCard as forDiscord } from "../../src/chat/discord/render.ts";
import { shorten } from "../../src/chat/shorten.ts";
import { renderCard as forSlack } from "../../src/chat/slack/render.ts";

const MARKUP = [
  ..."\\*_~`|[]()<>@#-:&!. 1a😀",
  "**",
  "||",
  "```",
  "> ",
  "-# ",
  "1. ",
  "&lt;",
  "@everyone",
  "<!channel>",
];
const LINKS = [
  "https://example.com/a_b",
  "[safe](https://example.com)",
  "<https://example.com|safe>",
  "<@123>",
  "<t:1>",
];
const markup = fc.string({ unit: fc.constantFrom(...MARKUP, ...LINKS), maxLength: 30 }).map((text) => `x${text}x`);
const anyText = fc.oneof(
  markup,
  fc.string({ unit: "binary" }),
  fc
    .tuple(markup, fc.constantFrom("", "\n", "\ud83d"), fc.nat(600))
    .map(([text, joint, times]) => (text + joint).repeat(times)),
);

const OURS = "https://www.reddit.com/r/a/comments/b/_(c)_/";
const span = fc.oneof(anyText, fc.record({ bold: anyText }), fc.constant({ link: OURS, label: "ours" }));
const anyCard = fc.record({
  title: anyText.map((text) => `r/${text}`),
  body: fc.array(fc.oneof(fc.array(span, { maxLength: 4 }), fc.record({ quote: anyText })), { maxLength: 6 }),
});

const SHOW = {
  discord(card) {
    const [embed] = messageForm.parse(forDiscord(card, "Modroom 12345678")).embeds;
    const links = [];
    const text = [drawMarkdown(embed.title ?? ""), drawMarkdown(embed.description ?? "", links)].join("\n");
    return { text, links, pings: [] };
  },
  slack(card) {
    const payload = forSlack(card);
    return viewMessage(
      "1",
      { payload, text: payload.text, blocks: messageBlocks.parse(payload.blocks), isMrkdwn: true },
      0,
    );
  },
};

describe.each(Object.keys(SHOW))("the %s renderer", (platform) => {
  test("keeps any card within the limits, with no ping and no link but ours", async () => {
    await fc.assert(
      fc.property(anyCard, (card) => {
        const { text, links, pings } = SHOW[platform](card);
        expect(text.isWellFormed()).toBe(true);
        expect(pings).toEqual([]);
        expect(links.filter(({ label }) => label !== "ours")).toEqual([]);
      }),
      { numRuns: 100 },
    );
  });

  test("shows markup as it was typed", async () => {
    const short = markup.filter((text) => text.length < 120);
    await fc.assert(
      fc.property(short, markup, markup, markup, markup, (title, plain, bold, first, second) => {
        const card = { title, body: [[plain, " ", { bold }], { quote: `${first}\n${second}` }] };
        expect(SHOW[platform](card).text).toBe(`${title}\n${plain} ${bold}\n${first}\n${second}`);
      }),
    );
  });

  test("does not let text start a line of its own, or turn the line around", () => {
    const card = { title: "t", body: [["a\n✅ Approved\u202e by"]] };
    expect(SHOW[platform](card).text).toBe("t\na ✅ Approved by");
  });
});

test("Discord gets headings, lists and quotes escaped at the start of every quoted line", () => {
  const { description } = forDiscord({ body: [{ quote: "# big\n- item\n1. one\n>>> rest\n:smile:" }] }).embeds[0];
  expect(description).toBe("> \\# big\n> \\- item\n> 1\\. one\n> \\>>> rest\n> \\:smile:");
});

test("shortening respects the limit, keeps the start and splits no character", async () => {
  await fc.assert(
    fc.property(fc.string({ unit: "grapheme" }), fc.nat(20), (text, limit) => {
      const short = shorten(text, limit);
      expect(short.length).toBeLessThanOrEqual(limit);
      expect(short.isWellFormed()).toBe(true);
      expect(text.length <= limit ? short === text : text.startsWith(short.slice(0, -1))).toBe(true);
    }),
  );
  expect(shorten("ab👨‍👩‍👧cd", 8)).toBe("ab…");
});
