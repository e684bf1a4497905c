import { allParts, listOf, type Remark, type Spot } from "../outline.ts";
import { IN_SLASHES } from "../patterns.ts";
import { definitions } from "../references.ts";
import { anyText, isFilled, remarksOn, type Spots, under } from "../spots.ts";
import { normalName } from "../values.ts";
import { FAILS, IGNORES, unlike } from "./difference.ts";

const AFTER_SHADOWBAN = [
  "age",
  "linkKarma",
  "commentKarma",
  "totalKarma",
  "verified",
  "description",
  "isMod",
  "isContributor",
  "modActions",
  "flairBackgroundColor",
];
const REPORTS_AS_READ =
  /^[<>]=? *\d+(?: (?:mod|user)s?)?(?: (?:["'].*["']|\/.*\/i?))?(?: reports?)?(?: (?:in )?\d+ ?[a-z]+)?$/i;

const isShare = anyText((text) => text.includes("%"));

export function filterDifferences(spots: Spots): Remark[] {
  const { authorCriteria: authors, itemCriteria: items, noteTests, filters } = spots;
  const actions = noteTests.filter(({ path }) => path.includes("modActions"));
  const excluded = excludedCriteria(spots);
  const neverTrue = unlike("never finds this to hold", "tests it");
  const byName = (value: unknown): boolean => typeof value !== "boolean";
  return [
    ...remarksOn(
      filters,
      "exclude",
      unlike("ignores this beside an empty include"),
      (value, { fields }) => isFilled(value) && fields.include && !isFilled(fields.include),
    ),
    ...remarksOn(authors, "verified", neverTrue),
    ...remarksOn(
      authors,
      "commentKarma",
      unlike("takes every share of comment karma for 100%", "works it out"),
      isShare,
    ),
    ...remarksOn(
      authors,
      "shadowBanned",
      unlike("skips the properties beside this one", "tests them all"),
      (_, { fields }) => AFTER_SHADOWBAN.some((key) => key in fields),
    ),

    ...remarksOn(
      filters,
      "exclude",
      unlike("stops with an error on an entry without properties", "lets everything through it"),
      (list, { path }) => path.at(-1) === "itemIs" && listOf(list).some((entry) => JSON.stringify(entry) === "{}"),
    ),
    ...remarksOn(items, "distinguished", neverTrue),
    ...remarksOn(items, "removed", unlike("takes no comment for removed by AutoModerator", "does"), (value) =>
      /automod/i.test(JSON.stringify(value)),
    ),
    ...remarksOn(items, "depth", unlike("knows no depth of a new comment, and never finds this to hold", "tests it")),
    ...remarksOn(
      items,
      "upvoteRatio",
      FAILS,
      (value, { path }) => isShare(value) || path.includes("activityState") || path.at(-1) === "commentState",
    ),
    ...remarksOn(
      items,
      "approved",
      unlike("stops with an error on an item that nobody has approved", "goes on"),
      byName,
    ),
    ...remarksOn(
      items,
      "removed",
      unlike("takes this for a name", "takes it for a regular expression"),
      anyText((text) => IN_SLASHES.test(text)),
    ),
    ...remarksOn(
      items,
      "reports",
      unlike("ignores the share or the reason, written this way"),
      anyText((text) => !REPORTS_AS_READ.test(text.slice(0, 1000).replace(/ +/g, " "))),
    ),
    ...["approved", "createdOn", "submissionState", "removed"].flatMap((key) =>
      remarksOn(
        excluded,
        key,
        unlike("reads this the wrong way round in an exclude", "leaves out what matches"),
        (value) => key !== "removed" || byName(value),
      ),
    ),

    ...remarksOn(
      noteTests,
      "search",
      unlike("counts only the notes in a row at one end", "counts the longest row"),
      (value) => value === "consecutive",
    ),
    ...under(authors, "modActions").flatMap(({ fields, path }) =>
      Object.keys(fields).every((key) => key === "referencesCurrentActivity")
        ? { path, message: unlike("stops with an error on an entry without a type", "looks at notes") }
        : [],
    ),
    ...remarksOn(actions, "count", FAILS, isShare),
    ...remarksOn(actions, "activityType", FAILS),
    ...["action", "details", "description"].flatMap((key) => [
      ...remarksOn(
        actions,
        key,
        unlike("looks only at notes unless there is a type", "looks at all entries"),
        (_, { fields }) => !(fields.type ?? fields.note ?? fields.noteType),
      ),
      ...remarksOn(actions, key, IGNORES, (_, { fields }) => fields.note ?? fields.noteType),
    ]),
  ];
}

/** Item criteria in an `exclude`, also where only their name stands there. */
function excludedCriteria({ file, itemCriteria }: Spots): Spot[] {
  const known = definitions(file, "itemIs");
  const isExcluded = ({ path }: Spot): boolean =>
    path.slice(-3).includes("exclude") && path.at(-2) !== "submissionState";
  const named = allParts(file, "itemIs")
    .filter(isExcluded)
    .flatMap(({ reference = "" }) => known.get(normalName(reference)) ?? []);
  return [...itemCriteria.filter(isExcluded), ...under(named, "criteria")];
}
