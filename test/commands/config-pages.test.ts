import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { changeInFull, entryLines } from "../../commands/config/wording.ts";
import { help, helpPageButton } from "../../commands/modroom/help.ts";
import { pageCard } from "../../commands/paging.ts";
import { renderCard as forDiscord } from "../../src/chat/discord/render.ts";
import { renderCard as forSlack } from "../../src/chat/slack/render.ts";

const RENDERERS = {
  discord: (card) => forDiscord(card).embeds[0].description ?? "",
  slack: (card) => JSON.stringify(forSlack(card).blocks[0]),
};

/** No markup or escape of either chat holds this letter, so counting it shows whether anything was cut. */
const marks = (text) => text.split("ж").length - 1;
const awkward = (most) =>
  fc
    .tuple(fc.string({ unit: fc.constantFrom(...'a *_`\\"<@:>#\n\t😀', "1. "), maxLength: 12 }), fc.nat(most))
    .map(([text, times]) => `ж${text.repeat(times)}ж`);

function allPages(groups) {
  const pages = [];
  do pages.push(pageCard("A title", groups, pages.length, "id"));
  while (pages.at(-1).buttons.some(({ label }) => label === "Next"));
  return pages;
}

describe.each(Object.entries(RENDERERS))("in %s", (platform, render) => {
  test("pages lose nothing, whatever they hold", async () => {
    const span = fc.oneof(awkward(3), fc.record({ code: awkward(3) }), fc.record({ bold: awkward(3) }));
    const block = fc.oneof(
      { weight: 6, arbitrary: fc.array(span, { minLength: 1, maxLength: 3 }) },
      fc.tuple(awkward(900)),
      fc.record({ pre: awkward(900) }),
      fc.record({ quote: awkward(900) }),
    );
    await fc.assert(
      fc.property(fc.array(fc.array(block), { maxLength: 6, size: "max" }), (groups) => {
        expect(marks(allPages(groups).map(render).join(""))).toBe(marks(JSON.stringify(groups)));
      }),
      { numRuns: 30 },
    );
  });

  test("ten history entries fit one reply, whatever their values", async () => {
    const value = fc.record({ text: awkward(300), own: fc.constant(false) });
    const entry = fc.record({ before: value, after: value }).map((values) => ({
      ...values,
      id: 1_000_000,
      at: new Date(0),
      actor: { kind: "chat", platform, id: "1", name: "_".repeat(32) },
      way: "import",
      scope: "a_".repeat(10),
      key: "explain.alreadyAcceptedMessage",
    }));
    await fc.assert(
      fc.property(entry, (one) => {
        const body = [...Array(10).fill(one).flatMap(entryLines), ["the end"]];
        expect(render({ body })).toContain("the end");
        expect(
          marks(
            allPages([changeInFull(one)])
              .map(render)
              .join(""),
          ),
        ).toBe(4);
      }),
      { numRuns: 60 },
    );
  });

  test("/modroom help holds sixty long commands", async () => {
    const commands = Array.from({ length: 60 }, (_, index) => ({
      name: `group command${index}`,
      description: "ж".padStart(100, "word "),
      options: { link: {}, subreddit: { optional: true } },
    }));
    const context = { commands, moderator: { platform } };
    const [all] = (await help.run({}, context)).buttons;
    const pages = [await helpPageButton.turn(all.id.split(":")[1], context)];
    const next = () => pages.at(-1).buttons.find(({ label }) => label === "Next");
    while (next()) pages.push(await helpPageButton.turn(next().id.split(":")[1], context));
    expect(marks(pages.map(render).join(""))).toBe(60);
  });
});

test("a long value's history shows the place where it changed", () => {
  const [before, after] = ["soon", "today"].map((word) => ({
    text: `${"Words. ".repeat(90)}Reply ${word}.`,
    own: true,
  }));
  const [, change] = entryLines({
    id: 1,
    at: new Date(),
    actor: null,
    way: "set",
    scope: "*",
    key: "k",
    before,
    after,
  });
  expect(change).toEqual(["k: …ords. Reply soon. → …ords. Reply today."]);
});
