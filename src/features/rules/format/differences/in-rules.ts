import { OWN_DOMAIN } from "../../kinds/link-origins.ts";
import { fieldsOf, listOf, type Remark, type Spot } from "../outline.ts";
import { anyText, isFilled, remarksOn, type Spots, under } from "../spots.ts";
import { ELSEWHERE, keyOf, type PageTexts, placeOf } from "../wiki-places.ts";
import { FAILS, IGNORES, isRegexThere, unlike } from "./difference.ts";
import { hasPostFilter, subredditDifferences, windowDifferences } from "./in-windows.ts";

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
    return ELSEWHERE.test(typed) ? place && pages[keyOf(place)]?.text : typed;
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
      unlike("seldom lets a run go on after a gap", "allows so many other activities between two copies"),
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
        "stops with an error unless this is /in slashes/, with no space or line break around them, \\/ for a slash and no flags but g, i, m and y",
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
