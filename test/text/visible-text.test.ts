import * as fc from "fast-check";
import CONFUSABLES from "unhomoglyph/data.json" with { type: "json" };
import { describe, expect, test } from "vitest";
import { copiesOfText, isPaddedCopy } from "../../src/text/copies.ts";
import { fingerprint, searchKeys } from "../../src/text/fingerprint.ts";
import { differAsForms, isSameThroughout, lineMarks } from "../../src/text/line-marks.ts";
import { sameness } from "../../src/text/sameness.ts";
import { overlapOf, sketchOf } from "../../src/text/sketch.ts";
import { linkKey, visibleText } from "../../src/text/visible-text.ts";

const ADVERT = "Quickly buy five dozen jumbo wax figs, right here: https://figs.example/Sale";
const compared = (text) => {
  const { comparable, links } = visibleText(text);
  return { comparable, linkKeys: links };
};
const between = (a, b) => sameness(visibleText(a).comparable, visibleText(b).comparable);
const isCopy = (a, b) => copiesOfText(compared(a), 85)(compared(b)) !== undefined;

/** The advert with each character replaced by any of those that `choices` gives for it. */
const disguised = (choices) =>
  fc.tuple(...[...ADVERT].map((one) => fc.constantFrom(one, ...choices(one)))).map((parts) => parts.join(""));
const alphabet = (letters) => (one) => [...letters][parseInt(one, 36) - 10] ?? one;
const from = (first) => alphabet(Array.from({ length: 26 }, (_, at) => String.fromCodePoint(first + at)).join(""));

describe("a disguise changes nothing", () => {
  const twins = Map.groupBy(
    Object.keys(CONFUSABLES).filter((one) => /^\p{Ll}$/u.test(one) && one > "\x7f" && one.normalize("NFKD") === one),
    (one) => CONFUSABLES[one],
  );
  const fancy = [
    alphabet("ᴀʙᴄᴅᴇғɢʜɪᴊᴋʟᴍɴᴏᴘǫʀꜱᴛᴜᴠᴡxʏᴢ"),
    ...[0x1f130, 0x1f150, 0x1f170, 0x1f1e6, 0x1d5ee, 0xff41].map(from),
  ];
  test.each([
    ["look-alikes from every script", (one) => (twins.get(one) ?? []).filter((twin) => twin !== "ғ")],
    ["fancy alphabets", (one) => fancy.map((write) => write(one))],
    [
      "invisible characters",
      (one) => ["\ufe0f", "\ufe00", "\u3164", "\u00ad", "\u{e0041}", "\u115f"].map((mark) => one + mark),
    ],
    ["entities", (one) => [`${one}&#x200B;`, `${one}&amp;#8203;`, `&#${one.codePointAt(0)};`]],
    ["accents and strokes", (one) => [`${one}\u0301`, `${one}\u0336`, `${one}\u20e3`]],
  ])("%s", async (_, choices) => {
    await fc.assert(fc.property(disguised(choices), (text) => void expect(compared(text)).toEqual(compared(ADVERT))));
  });

  test.each([
    ["ВСЕ ПО ТЕМЕ ВОКРУГ НАС", "все по теме вокруг нас"],
    ["ΚΑΛΗΜΕΡΑ ΣΕ ΟΛΟΥΣ ΤΟΥΣ ΑΝΘΡΩΠΟΥΣ", "καλημέρα σε όλους τους ανθρώπους"],
    ["Купите хороший товар", "Kупитe xopoший тoвap"],
    ["ВUY ІТ ΝΟԜ", "buy it now"],
    ["> The whole advert\n>\n> as a quote", "The whole advert as a quote"],
  ])("%j is %j", (a, b) => expect(between(a, b)).toBe(100));
});

test.each([
  ["Мой папоротник любит тень и воду", "Купите наш новый товар прямо сейчас"],
  ["Το φυτό μου χρειάζεται πολύ νερό", "Αύριο θα πάμε όλοι στη θάλασσα"],
  ["この植物には毎日水をあげてください", "私は昨日新しいカメラを買いました"],
  ["هذه النبتة تحتاج إلى الكثير من الماء", "سنذهب جميعا إلى البحر غدا صباحا"],
])("%j and %j stay unrelated", (a, b) => expect(between(a, b)).toBeLessThan(50));

describe("quotes and links", () => {
  test("a quote is someone else's words once the author adds their own", () => {
    expect(visibleText("> Buy figs at figs.example/sale\n\nWhat a scam")).toMatchObject({
      comparable: "what a scam",
      links: [],
    });
    expect(visibleText("&gt; Buy cheap figs\n\n&#x200B;\n\n🙂").comparable).toBe("buy cheap figs");
    expect(visibleText("> Ferns like shade\n\n🙂").comparable).toBe("#🙂");
    expect(visibleText(">!A spoiler!<\n\nand more").comparable).toBe("a spoiler and more");
  });

  test.each([
    ["[My shop](https://www.Figs.example/a\\_b/?utm_source=x).", "my shop", ["figs.example/a_b"]],
    ["[https://figs.example/a](https://figs.example/a) 🥰", "", ["figs.example/a"]],
    ["See figs.com, or bit.ly/Figs!", "see or", ["figs.com", "bit.ly/figs"]],
    ["(https://en.wikipedia.org/wiki/Fig_(fruit))", "", ["en.wikipedia.org/wiki/fig_(fruit)"]],
    [
      "https://old.reddit.com/r/Plants/ https://youtu.be/aB1?t=3",
      "",
      ["reddit.com/r/plants", "youtube.com/watch?v=ab1"],
    ],
    ["It was fun.It rained, me@figs.com ![gif](giphy|abc|downsized)", "it was funit rained mefigscom", []],
  ])("%j", (text, comparable, links) => expect(visibleText(text)).toMatchObject({ comparable, links }));

  test("a few words before different links are no copy, but an advert with a new link is", () => {
    const withLinks = (words) => isCopy(`${words} https://youtu.be/a`, `${words} https://youtu.be/b`);
    expect(withLinks("Here is the source for that:")).toBe(false);
    expect(withLinks("You can download the manual here, in case you want to see it yourself:")).toBe(false);
    expect(withLinks("")).toBe(false);
    expect(withLinks("Subscribe for more:")).toBe(true);
    expect(isCopy("https://youtu.be/a 😘", "https://www.youtube.com/watch?v=a")).toBe(true);
  });

  test("any text can be read, and what is read can be stored", async () => {
    const piece = fc.oneof(
      fc.string({ unit: "binary" }),
      fc.webUrl(),
      fc.constantFrom("&#0;", "&#xD800;", "\n>", "www.", "](", "&amp;"),
    );
    await fc.assert(
      fc.property(fc.array(piece), (pieces) => {
        const { comparable, links } = visibleText(pieces.join("").replaceAll("\0", ""));
        expect(comparable).toSatisfy((text) => text.length <= 501 && text.isWellFormed() && !text.includes("\0"));
        expect(new Set(links).size).toBe(links.length);
      }),
    );
  });
});

describe("a padded copy", () => {
  const PITCH = "join my server and earn a small fortune by breeding snails at home";
  const sentence = fc.array(fc.stringMatching(/^[a-z]{3,7}$/), { maxLength: 12 }).map((words) => words.join(" "));
  const padded = fc
    .tuple(sentence, fc.boolean())
    .map(([pad, first]) => compared(first ? `${pad} ${PITCH}` : `${PITCH} ${pad}`));

  test("is recognised and shares a key, wherever a sentence is added", async () => {
    await fc.assert(
      fc.property(padded, padded, (a, b) => {
        expect(isPaddedCopy(a, b)).toBe(true);
        expect(searchKeys(a.comparable, []).filter((key) => searchKeys(b.comparable, []).includes(key))).not.toEqual(
          [],
        );
      }),
    );
  });

  test("is not made by a stock phrase", () => {
    const [a, b] = ["ferns want shade", "the second season was better"].map((end) =>
      compared(`I could be wrong about this, but I think that ${end}`),
    );
    expect(isPaddedCopy(a, b)).toBe(false);
  });
});

describe("what is stored in place of a text", () => {
  test("does not change between releases", () => {
    expect(fingerprint("one two three four five six seven eight", 2)).toEqual([957837954, 1074621442]);
    expect([
      linkKey("figs.example/sale"),
      lineMarks("one\ntwo"),
      [...sketchOf("one two three").bytes.slice(0, 3)],
    ]).toMatchInlineSnapshot(`
      [
        "uXn_DwgZFSl",
        [
          29959,
          15369,
        ],
        [
          185,
          222,
          184,
        ],
      ]
    `);
  });

  test("estimates the overlap of two texts", async () => {
    const words = fc.uniqueArray(fc.stringMatching(/^[a-z]{6}$/), { minLength: 40, maxLength: 40 });
    await fc.assert(
      fc.property(words, fc.nat(20), (all, shift) => {
        const [a, b] = [all.slice(0, 20), all.slice(shift, shift + 20)].map((some) => sketchOf(some.join(" ")));
        expect(Math.abs(overlapOf(a, b).ofBoth - (20 - shift) / (20 + shift))).toBeLessThan(0.2);
      }),
    );
  });

  const written = (...lines) => {
    const { comparable, whole } = visibleText(lines.join("\n\n"));
    return { comparable, lines: lineMarks(whole) };
  };

  test("tells a form from a copy with one line added", () => {
    const isForm = (a, b) =>
      differAsForms(written("Please answer all", ...a), written("Please answer all", ...b).lines);
    expect(isForm(["Have: fern", "Want: moss"], ["Have: ivy", "Want: cactus"])).toBe(true);
    expect(isForm(["Have: fern", "Hello"], ["Have: fern", "Goodbye"])).toBe(false);
  });

  const LONG = "Buy cheap figs from the finest trees. ".repeat(20);
  test.each([
    [["I doubled my savings"], ["I tripled my savings"], true],
    [["I doubled my savings"], ["Scam: I doubled my savings"], false],
    [["Water it less, you idiot"], ["Water it less"], false],
    [[LONG], [LONG.toUpperCase()], true],
    [[LONG], [`${LONG} That is a scam`], false],
    [["Swap", "Have: fern"], ["Swap", "Have: moss"], false],
  ])("tells whether %j and %j are the same throughout", (removed, copy, expected) => {
    const [a, b] = [written(...removed), written(...copy)];
    expect(isSameThroughout(b, a.lines, b.comparable.length - a.comparable.length)).toBe(expected);
  });
});
