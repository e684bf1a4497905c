import type { Remark } from "../outline.ts";
import { IN_SLASHES } from "../patterns.ts";
import { anyText, isFilled, remarksOn, remarksOnAnyKey, type Spots, under } from "../spots.ts";
import { FAILS, hasGlobalFlag, isRegexThere, REMEMBERS, unlike } from "./difference.ts";

// Values that ContextMod loads, and then reads otherwise or not at all.

const MATCHED = /^(?:name|title|note|action|details|description)$|flair/i;
/** Comparisons that take no %. Only these need a space before a word. */
const COUNTS = ["age", "score", "depth", "totalKarma", "upvoteRatio", "matchThreshold", "totalMatchThreshold"];
const DURATION_THERE = /^(?:\d+ *[a-z]+|P(?:\d+Y)?(?:\d+M)?(?:\d+[DW])?(?:T(?:\d+H)?(?:\d+M)?(?:[\d.]+S)?)?)$/;
const CRON_FIELD_THERE = /^(?:\d+(?:,\d+)+|\d+[/#-]\d+|\d+L?|\*(?:\/\d+)?|L(?:-\d+)?|\?|[A-Z]{3}(?:-[A-Z]{3})?)$/i;

const isOddRegex = anyText((text) => IN_SLASHES.test(text) && !isRegexThere(text));
const touchesWord = anyText((text) => /^[<>]=? *-?[\d.]+[a-z]/i.test(text));

export function spellingDifferences(spots: Spots): Remark[] {
  const { authorCriteria: authors, itemCriteria: items, noteTests, measures, windows } = spots;
  const noSpace = unlike("stops with an error unless a space follows the number");
  const oddDuration = unlike('reads only durations with whole numbers, such as "36 hours" in lower case or PT36H');
  const isOddDuration = (value: unknown): boolean => typeof value === "string" && !DURATION_THERE.test(value.trim());
  const criteria = [...authors, ...items, ...noteTests];
  return [
    ...remarksOnAnyKey(
      criteria,
      unlike("takes this for plain text", "takes it for a regular expression"),
      (value, key) => MATCHED.test(key) && isOddRegex(value),
    ),
    ...remarksOn(
      items,
      "title",
      unlike("takes this for plain text, for the spaces around it", "takes it for a regular expression"),
      (value) => String(value) !== String(value).trim() && isRegexThere(String(value).trim()),
    ),
    ...remarksOnAnyKey(
      [...authors, ...items],
      unlike("passes over an empty list", "finds that nothing is in it"),
      (value, key) => !["include", "exclude"].includes(key) && !isFilled(value),
    ),
    ...remarksOn(
      items,
      "source",
      unlike("knows poll and dispatch only in lower case"),
      anyText((text) => /^[^:]*[A-Z]/.test(text)),
    ),
    ...remarksOnAnyKey(noteTests, REMEMBERS, (value, key) => MATCHED.test(key) && anyText(hasGlobalFlag)(value)),
    ...remarksOn(
      authors,
      "name",
      unlike("matches nobody with u/ in front", "matches the name"),
      anyText((text) => /^\/?(?:u|user)\/[\w-]+$/i.test(text)),
    ),

    ...remarksOnAnyKey([...criteria, ...measures], noSpace, (value, key) => COUNTS.includes(key) && touchesWord(value)),
    ...remarksOn(spots.rulesOf("repeatActivity"), "threshold", noSpace, touchesWord),
    ...remarksOnAnyKey(
      [...criteria, ...measures],
      unlike("drops what follows a decimal comma"),
      anyText((text) => /^[<>]=? *-?\d+,\d/.test(text)),
    ),
    ...remarksOn(items, "upvoteRatio", FAILS, (value) => typeof value === "string" && !/^\s*[<>]/.test(value)),

    ...remarksOn(measures, "window", oddDuration, isOddDuration),
    ...remarksOn(windows, "duration", oddDuration, isOddDuration),
    ...remarksOn(under(under(windows, "filterOn"), "pre"), "max", oddDuration, isOddDuration),
    ...remarksOn(
      items,
      "createdOn",
      unlike("knows a day only in lower case, from mon, tues, wed, thurs, fri, sat or sun on"),
      anyText((text) => !/ |^(?:mon|tues|wed|thurs|fri|sat|sun)/.test(text)),
    ),
    ...remarksOn(
      items,
      "createdOn",
      unlike("misreads a cron expression with a list of names, or a range within a list"),
      anyText((text) => text.includes(" ") && !text.split(/ +/).every((field) => CRON_FIELD_THERE.test(field))),
    ),
  ];
}
