import * as fc from "fast-check";
import { describe, expect, test } from "vitest";
import { findRuns } from "../../src/features/repeats/counting.ts";
import { canonicalAddress, hasLink } from "../../src/text/links.ts";
import { plainLetters } from "../../src/text/look-alikes.ts";
import { comparable, normalise } from "../../src/text/normalise.ts";
import { sameness } from "../../src/text/sameness.ts";
import { TextMatcher } from "../../src/text/text-matcher.ts";

const between = (a, b) => sameness(comparable(a), comparable(b));

const WORDS = [
  "a",
  "aa",
  "the",
  "then",
  "free",
  "app",
  "check",
  "out",
  "now",
  "привет",
  "今日は",
  "天気",
  "x1",
  "!",
  "é",
  "𠀀",
];
const sentence = fc.array(fc.constantFrom(...WORDS), { maxLength: 150, size: "medium" });
/** Two texts that are often close: the second is the first with a few words changed. */
const relatives = fc
  .tuple(
    sentence,
    fc.array(
      fc.tuple(
        fc.nat(),
        fc.nat(3),
        sentence.map((words) => words.slice(0, 3)),
      ),
      { maxLength: 5 },
    ),
    fc.constantFrom(" ", " ", ""),
  )
  .map(([words, edits, joint]) => [
    words.join(" "),
    edits
      .reduce((edited, [at, drop, add]) => edited.toSpliced(at % (edited.length + 1), drop, ...add), words)
      .join(joint),
  ]);
const anyPair = fc.oneof({ arbitrary: relatives, weight: 4 }, fc.tuple(fc.string({ unit: "binary" }), fc.string()));

describe("sameness", () => {
  test.each([
    ["Check out MyCoolApp for free! http://my.link", "check out mycoolapp for FREE http://my.link", 100],
    ["Check out MyCoolApp for free! http://my.link", "Try out MyCoolApp for free! http://my.link", 99.1],
    ["buy this amazing product now from our store", "now from our store buy this amazing product", 83.4],
    ["I think the second season was better", "I think the first season was worse", 79.8],
    ["Привет, как дела у вас сегодня", "Купите наш новый товар прямо сейчас", 25.5],
    ["yes", "yet", 39.4],
    ["Frée  ｍｏｎｅｙ\n𝐧𝐨𝐰", "f\u200br\ufeffee money now", 100],
    ["", "", 0],
    ["🔥🔥", " 🔥🔥", 100],
    ["❤️", "✌️", 0],
    ["???", "!!!", 0],
  ])("of %j and %j is %d", (a, b, expected) => expect(between(a, b)).toBeCloseTo(expected, 1));

  test("finds words in scripts without spaces", () => {
    expect(
      between(
        "今すぐ無料で素晴らしいアプリをダウンロードしてください",
        "今すぐ無料で素晴らしいゲームをダウンロードしてください",
      ),
    ).toBeGreaterThan(85);
    expect(between("今日はとても良い天気ですね", "私は昨日新しい本を買いました")).toBeLessThan(50);
  });

  test("is symmetric and lies between 0 and 100", async () => {
    await fc.assert(
      fc.property(anyPair, ([a, b]) => {
        expect(between(a, b)).toBe(between(b, a));
        expect(between(a, b)).toSatisfy((value) => value >= 0 && value <= 100);
      }),
    );
  });

  test("no shortcut ever changes a verdict, not even exactly on the threshold", async () => {
    await fc.assert(
      fc.property(anyPair, fc.integer({ min: 1, max: 100 }), (texts, threshold) => {
        const [a, b] = texts.map(comparable);
        const exact = sameness(a, b);
        for (const least of [threshold, 85, exact, exact + 1e-6]) {
          expect(new TextMatcher(a, least).match(b)).toBe(exact >= least ? exact : undefined);
        }
      }),
      { numRuns: 2000 },
    );
  });

  test("reading only the start of a long text gives what reading all of it would", async () => {
    const byTheBook = (text) =>
      plainLetters(text)
        .replace(/[^\p{L}\p{M}\p{N}\s]/gu, "")
        .replace(/\s+/g, " ")
        .trim()
        .slice(0, 500);
    const piece = fc.oneof(
      fc.string(),
      fc.string({ unit: "grapheme" }),
      fc.constantFrom("ΟΔΟΣ ", "\u200b", "!!! ", "ﬃ", "\n"),
    );
    await fc.assert(
      fc.property(fc.array(fc.tuple(piece, fc.nat(200))), (pieces) => {
        const text = pieces.map(([part, times]) => part.repeat(times)).join("");
        expect(normalise(text)).toBe(byTheBook(text));
      }),
    );
  });
});

describe("counting", () => {
  const TEXTS = {
    A: "Buy my wonderful seeds today",
    B: "Visit the tropical greenhouse soon",
    x: "Ferns like shade",
    y: "How often do you water it",
    o: "ok",
  };
  const DEFAULTS = { matchScore: 85, gapAllowance: 1, minWordCount: 1, useItemAsReference: true };
  const activity = (text, index, url = null, crosspostOf = null) => ({
    id: `t3_${index}`,
    kind: "post",
    title: text,
    comparable: comparable(text),
    url,
    crosspostOf,
  });
  const count = (history, settings) => findRuns(history, history.at(-1), { ...DEFAULTS, ...settings }).longest.length;
  const historyOf = (pattern) => [...pattern].map((mark, index) => activity(TEXTS[mark], index));

  test.each([
    ["AAxAAxyAAAA", { gapAllowance: 0 }, 4],
    ["AAxAAxyAAAA", { gapAllowance: 1 }, 4],
    ["AAxAAxyAAAA", { gapAllowance: 2 }, 8],
    ["AxAxAxA", {}, 4],
    ["AAAxyA", {}, 3],
    ["AoooA", {}, 1],
    ["AoooA", { minWordCount: 2 }, 2],
    ["ooo", { minWordCount: 2 }, 0],
    ["BBBBA", {}, 1],
    ["BBBBA", { useItemAsReference: false }, 4],
  ])("%s with %j is %d", (pattern, settings, expected) => expect(count(historyOf(pattern), settings)).toBe(expected));

  test("agrees with a regular expression, for any history and gap", async () => {
    await fc.assert(
      fc.property(fc.stringMatching(/^[AxyB]{0,25}A$/), fc.nat(4), (pattern, gapAllowance) => {
        const runs = pattern.match(new RegExp(`A([^A]{0,${gapAllowance}}A)*`, "g"));
        expect(count(historyOf(pattern), { gapAllowance })).toBe(
          Math.max(...runs.map((run) => run.split("A").length - 1)),
        );
      }),
    );
  });

  test.each([
    [
      "one address under two titles",
      ["Look", "https://youtu.be/aB1?si=x"],
      ["Other", "https://m.youtube.com/watch?v=aB1&t=9"],
      2,
    ],
    [
      "one title on two sites",
      ["My best video so far", "https://a.example/1"],
      ["My best video so far!", "https://b.example/2"],
      2,
    ],
    ["a stock title on two uploads", ["me_irl", "https://i.redd.it/a.jpg"], ["me_irl", "https://i.redd.it/b.jpg"], 1],
    [
      "one pitch on two uploads",
      ["Got this amazing shirt, link below guys", "https://i.redd.it/a.jpg"],
      ["Got this amazing shirt, link below folks", "https://i.redd.it/b.jpg"],
      2,
    ],
    ["two pages of one site", ["Ferns", "https://a.example/news/1001"], ["Cacti", "https://a.example/news/1002"], 1],
    [
      "a series on one site",
      ["My garden vlog, episode 12", "https://youtu.be/a"],
      ["My garden vlog, episode 13", "https://youtu.be/b"],
      1,
    ],
    ["a text post and its crosspost", ["A long story", null], ["Read this", "/r/a/comments/0/x/", "t3_0"], 2],
  ])("%s", (_, [firstText, ...first], [secondText, ...second], expected) => {
    expect(count([activity(firstText, 0, ...first), activity(secondText, 1, ...second)])).toBe(expected);
  });
});

describe("addresses", () => {
  test("lose what only tracks, and keep what selects", () => {
    expect(canonicalAddress("http://WWW.Shop.example/Item/?utm_source=x&b=2&fbclid=y&a=1#top")).toBe(
      "shop.example/Item?a=1&b=2",
    );
    expect(canonicalAddress("https://")).toBe(null);
  });

  test.each([
    "see https://a.example",
    "www.a.example",
    "[here](/r/x)",
    "[here](a.example)",
    "bit.ly/abc",
    "at shop.com today",
  ])("%j has a link", (text) => expect(hasLink(text)).toBe(true));

  test.each(["r/plants and /u/name", "It was fun.It rained", "3.5/10", "a [sic](really) case", "and/or e.g. this"])(
    "%j has none",
    (text) => expect(hasLink(text)).toBe(false),
  );
});
