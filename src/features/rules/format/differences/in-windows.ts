import { fieldsOf, listOf, type Remark, type Spot } from "../outline.ts";
import { IN_SLASHES } from "../patterns.ts";
import { anyText, isFilled, remarksOn, type Spots, subredditCriteria, under } from "../spots.ts";
import { hasGlobalFlag, IGNORES, isRegexThere, REMEMBERS, unlike } from "./difference.ts";

const FILTERS = ["subreddits", "submissionState", "commentState", "activityState"];

export function hasPostFilter(window: unknown): boolean {
  const fields = fieldsOf(window);
  return "post" in fieldsOf(fields.filterOn) || FILTERS.some((key) => key in fields);
}

export function windowDifferences({ windows, windowFilters }: Spots): Remark[] {
  const inner = windowFilters.slice(windows.length);
  return [
    ...remarksOn(
      windows,
      "count",
      unlike("can overshoot a count beside a duration", "stops at the count"),
      (count, { fields }) => fields.duration && fields.satisfyOn !== "all" && Number(count) % 100 !== 0,
    ),
    ...remarksOn(
      windows,
      "count",
      unlike("can count activities twice with this and filterOn.pre", "counts each once"),
      (count, { fields }) => fieldsOf(fields.filterOn).pre && Number(count) < 100,
    ),
    ...remarksOn(
      windows,
      "chunkSize",
      unlike("reads pages of this size, which can end the window elsewhere", "reads pages of 100"),
      (size, { fields }) => Number(size) < 100 && (fieldsOf(fields.filterOn).pre || (fields.count && fields.duration)),
    ),
    ...remarksOn(
      under(windows, "filterOn"),
      "post",
      unlike("takes this for a filter even if it is empty", "does not"),
      (value) => !FILTERS.some((key) => key in fieldsOf(value)),
    ),
    ...remarksOn(
      windows,
      "satisfyOn",
      unlike("cuts this window short", "takes the larger of count and duration"),
      (value, { fields }) => value === "all" && fields.count && fields.duration,
    ),
    ...FILTERS.flatMap((key) =>
      remarksOn(
        windows,
        key,
        unlike("ignores this beside filterOn.post"),
        (_, { fields }) => fieldsOf(fields.filterOn).post,
      ),
    ),
    ...remarksOn(
      under(inner, "subreddits"),
      "exclude",
      IGNORES,
      (value, { fields }) => isFilled(value) && !isFilled(fields.include),
    ),
    ...FILTERS.slice(1).flatMap((key) =>
      remarksOn(windowFilters, key, unlike("ignores this without include or exclude"), (value) => {
        const keys = Object.keys(fieldsOf(value));
        return keys.length > 0 && !keys.includes("include") && !keys.includes("exclude");
      }),
    ),
  ];
}

/** ContextMod tests these in a second pass, after the names. */
const BEYOND_NAMES = ["over18", "over_18", "quarantine", "isOwnProfile"];

export function subredditDifferences(spots: Spots): Remark[] {
  const anyName =
    (test: (name: string) => unknown) =>
    (list: unknown): boolean =>
      listOf(list).some((entry) => anyText(test)(subredditCriteria(entry).name ?? entry));
  const misread = (name: string): boolean =>
    /^(?:\/?(?:r|u|user)\/[\w-]+\/?$|u_)/i.test(name) || (IN_SLASHES.test(name) && !isRegexThere(name));
  const isBeyondName = (entry: unknown): boolean => BEYOND_NAMES.some((key) => key in subredditCriteria(entry));
  const isMixed = (list: unknown): boolean => new Set(listOf(list).map(isBeyondName)).size > 1;
  const repeats = spots.rulesOf("repeatActivity");
  // Order counts where a window is cut after its filter, and for repeats in a row.
  const needsOrder = ({ path }: Spot): boolean =>
    path.includes("pre") ||
    (path.includes("window") && repeats.some((rule) => rule.path.every((step, index) => path[index] === step)));
  return spots.subredditLists.flatMap(([spot, key]) => {
    const remark = (message: string, test: (list: unknown) => unknown): Remark[] =>
      remarksOn([spot], key, message, test);
    return [
      ...remark(
        unlike("misreads a name with r/, u/ or u_ in front, and some regular expressions", "matches what they name"),
        anyName(misread),
      ),
      ...remark(REMEMBERS, anyName(hasGlobalFlag)),
      ...remark(
        unlike("leaves out subreddits only by name"),
        (list) => key === "exclude" && listOf(list).some(isBeyondName),
      ),
      ...remark(
        unlike("puts activity in the named subreddits before the rest of this list", "keeps the newest first"),
        (list) => key !== "exclude" && needsOrder(spot) && isMixed(list),
      ),
      ...remark(
        unlike(
          "ignores criteria in this list, and looks for a subreddit with the entry's name",
          "follows the criteria",
        ),
        (list) => spot.path.at(-2) === "thresholds" && listOf(list).some((entry) => "criteria" in fieldsOf(entry)),
      ),
    ];
  });
}
