import { OWN_DOMAIN } from "../../kinds/link-origins.ts";
import { fieldsOf, listOf, type Remark, type Spot } from "../outline.ts";
import { IN_SLASHES } from "../patterns.ts";
import { anyText, isFilled, remarksOn, type Spots, under } from "../spots.ts";
import { ELSEWHERE, keyOf, type PageTexts, placeOf } from "../wiki-places.ts";
import { FAILS, IGNORES, isRegexThere, unlike } from "./difference.ts";

const FILTERS = ["subreddits", "submissionState", "commentState", "activityState"];

export function hasPostFilter(window: unknown): boolean {
  const fields = fieldsOf(window);
  return "post" in fieldsOf(fields.filterOn) || FILTERS.some((key) => key in fields);
}

export function ruleDifferences(spots: Spots, pages: PageTexts = {}): Remark[] {
  const [attribution, repeats, history] = [
    spots.rulesOf("attribution"),
    spots.rulesOf("repeatActivity"),
    spots.rulesOf("history"),
  ];
  const shares = under(attribution, "criteria");
  const regexes = under(spots.rulesOf("regex"), "criteria");
  const thresholds = under(spots.rulesOf("recentActivity"), "thresholds");
  const patternIn = (typed: string): string | undefined => {
    const place = placeOf(typed);
    return ELSEWHERE.test(typed) ? place && pages[keyOf(place)]?.text.trim() : typed;
  };
  const lists = (owners: Spot[], test: (spot: Spot) => boolean = () => true): Remark[] =>
    ["include", "exclude"].flatMap((key) =>
      remarksOn(owners, key, IGNORES, (value, spot) => isFilled(value) && test(spot)),
    );
  return [
    ...remarksOn(
      attribution,
      "kind",
      unlike("stops with an error where there are no criteria", "tests > 10% of 100"),
      (_, { fields }) => !fields.criteria,
    ),
    ...remarksOn(attribution, "lookAt", IGNORES, (value) => value === "media"),
    ...lists(shares),
    ...remarksOn(
      shares,
      "domains",
      unlike("counts text posts only if aggregateOn has self", "counts them"),
      (value, { fields }) => !fields.aggregateOn && anyText((text) => /^self\./i.test(text))(value),
    ),
    ...remarksOn(
      under(spots.rulesOf("attribution", "comment"), "criteria"),
      "domains",
      unlike(`fails the whole check for ${OWN_DOMAIN} on a comment`, "fails only this rule"),
      anyText((text) => text === OWN_DOMAIN),
    ),

    ...remarksOn(thresholds, "subredditThreshold", unlike("miscounts the subreddits", "counts them")),
    ...remarksOn(under(thresholds, "commentState"), "submissionState", IGNORES),

    ...lists(repeats),
    ...remarksOn(
      repeats,
      "gapAllowance",
      unlike("ends a run at most gaps", "allows so many other activities between two copies"),
      (value) => value,
    ),
    ...remarksOn(repeats, "minWordCount", unlike("counts characters", "counts words"), (value) => Number(value) > 1),
    ...remarksOn(repeats, "caseSensitive", IGNORES, (value) => value),
    ...remarksOn(
      repeats,
      "threshold",
      FAILS,
      anyText((text) => !/^[<>]/.test(text)),
    ),
    ...remarksOn(repeats, "lookAt", IGNORES, (value, { fields }) => {
      const { count, duration, fetch } = fieldsOf(fields.window);
      return value !== "all" && !fetch && (count ?? duration);
    }),
    ...remarksOn(
      repeats,
      "keepRemoved",
      unlike("ignores this beside a window's filter"),
      (value, { fields }) => !value && hasPostFilter(fields.window),
    ),
    ...remarksOn(
      under(repeats, "transformations"),
      "search",
      unlike("replaces the whole line for this", "replaces what it finds"),
      (value) => !isRegexThere(String(value)),
    ),

    ...remarksOn(
      history,
      "criteriaJoin",
      unlike("ignores this and joins with OR"),
      (value, { fields }) => value === "AND" && !fields.condition && listOf(fields.criteria).length > 1,
    ),
    ...lists(history, (rule) => under([rule], "criteria").some(({ fields }) => hasPostFilter(fields.window))),

    ...remarksOn(
      regexes,
      "regex",
      unlike(
        "stops with an error unless this is /in slashes/, with \\/ for a slash and no flags but g, i, m and y",
        "runs it",
      ),
      (value) => !isRegexThere(patternIn(String(value)) ?? "/./"),
    ),
    ...remarksOn(
      spots.regexesOnPosts(),
      "testOn",
      unlike("skips a link post's text and the address of an image or video on Reddit", "reads what this names"),
      anyText((part) => part !== "title"),
    ),
    ...["activityMatchThreshold", "totalMatchThreshold"].flatMap((key) =>
      remarksOn(
        regexes,
        key,
        unlike("takes this as met before it has counted the whole window", "counts first"),
        (value, { fields }) => fields.window && String(value).trim().startsWith("<"),
      ),
    ),
    ...windowDifferences(spots),
    ...subredditDifferences(spots),
  ];
}

function windowDifferences({ measures, windows, windowFilters }: Spots): Remark[] {
  const inner = windowFilters.slice(windows.length);
  return [
    ...remarksOn(measures, "window", FAILS, (value) => typeof value === "string" && /^\s*\d+\s*$/.test(value)),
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

function subredditDifferences({ subredditLists }: Spots): Remark[] {
  const misread = anyText(
    (text) => /^(?:\/?(?:r|u|user)\/[\w-]+\/?$|u_)/i.test(text) || (IN_SLASHES.test(text) && !isRegexThere(text)),
  );
  const written = (entry: unknown): Record<string, unknown> => fieldsOf(fieldsOf(entry).criteria ?? entry);
  return subredditLists.flatMap(([spot, key]) => [
    ...remarksOn(
      [spot],
      key,
      unlike("misreads a name with r/, u/ or u_ in front, and some regular expressions", "matches what they name"),
      (list) => listOf(list).some((entry) => misread(written(entry).name ?? entry)),
    ),
    ...remarksOn(key === "exclude" ? [spot] : [], key, unlike("leaves out subreddits only by name"), (list) =>
      listOf(list).some((entry) => ["over18", "quarantine", "isOwnProfile"].some((one) => one in written(entry))),
    ),
  ]);
}
