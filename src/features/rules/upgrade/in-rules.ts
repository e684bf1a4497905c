import { hasPostFilter } from "../format/differences/in-windows.ts";
import { fieldsOf, listOf, type Remark, type Spot } from "../format/outline.ts";
import { anyText, onlyComments, remarksOn, type Spots, under } from "../format/spots.ts";
import { ELSEWHERE } from "../format/wiki-places.ts";

export function inRules(spots: Spots): Remark[] {
  const [history, regexes] = [spots.rulesOf("history"), under(spots.rulesOf("regex"), "criteria")];
  const measured = under(history, "criteria");
  const byLink = "with useSubmissionAsReference, only the very same link counts, and nothing for an item without one";
  const withPosts = spots.measures.filter(({ fields }) => !onlyComments(fields));
  const windows = under(withPosts, "window");
  const stateOwners = [
    ...windows,
    ...under(under(windows, "filterOn"), "pre", "post"),
    ...under(withPosts, "thresholds", "criteria"),
  ];
  const ofComments = /^(?:op|depth|submissionState)$/;
  const sharesKeys = ({ fields }: Spot): boolean =>
    Object.keys(fieldsOf(fields.criteria ?? fields)).some(
      (key) => !ofComments.test(key) && !/^(?:include|exclude)/.test(key),
    );
  const isShare = anyText((text) => text.includes("%"));
  return [
    ...remarksOn(
      spots.rulesOf("attribution"),
      "kind",
      "attribution needs 10 activities by default, matches domains whole, and counts crossposts as links",
    ),
    ...remarksOn(
      spots.rulesOf("repeatActivity"),
      "kind",
      "repeatActivity counts as ContextMod does, and its default threshold is > 5",
    ),
    ...remarksOn(
      spots.rulesOf("recentActivity", "submission"),
      "kind",
      byLink,
      (_, { fields }) => fields.useSubmissionAsReference !== false,
    ),
    ...remarksOn(spots.rulesOf("recentActivity", "comment"), "useSubmissionAsReference", byLink, (value) => value),
    ...remarksOn(spots.measures, "lookAt", "a window's fetch goes before lookAt", (value, { fields }) => {
      const { fetch = value } = fieldsOf(fields.window);
      const sort = (kind: unknown): string => String(kind).replace("overview", "all").slice(0, 3);
      return sort(fetch) !== sort(value);
    }),
    ...remarksOn(
      stateOwners,
      "commentState",
      "without a submissionState, posts are held against commentState",
      (_, owner) => {
        const states = under([owner], "commentState");
        return (
          !owner.fields.submissionState &&
          (owner.fields.activityState || [...states, ...under(states, "include", "exclude")].some(sharesKeys))
        );
      },
    ),
    ...remarksOn(
      measured,
      "window",
      "shares are of the window before its filter",
      (window, { fields }) => hasPostFilter(window) && isShare([fields.submission, fields.comment, fields.total]),
    ),
    ...remarksOn(
      measured,
      "ratio",
      "a ratio to nothing is infinite",
      (ratio) => !String(fieldsOf(ratio).threshold).includes("<"),
    ),
    ...["condition", "criteriaJoin"].flatMap((key) =>
      remarksOn(
        history,
        key,
        "criteria with too few activities are left out",
        (value, { fields }) => value === "AND" && listOf(fields.criteria).length > 1,
      ),
    ),
    ...remarksOn(
      regexes,
      "regex",
      "wiki: is read from that page, and url: makes the rule unavailable",
      anyText((text) => ELSEWHERE.test(text)),
    ),
    ...remarksOn(
      spots.regexesOnPosts(),
      "regex",
      "the text under a link is searched only if testOn names body",
      (_, { fields }) => !fields.testOn,
    ),
    ...remarksOn(
      spots.regexesOnPosts(),
      "testOn",
      "a text post's empty body is searched too",
      (parts, { fields }) =>
        listOf(parts).includes("body") &&
        /^\/?\^(?:\$|\(\?!|.*(?:[*?]|\{0,\d*\})\)?\$)/.test(String(fields.regex).slice(0, 200)),
    ),
    ...remarksOn(regexes, "activityMatchThreshold", "a share is of the other activities", isShare),
    ...remarksOn(regexes, "mustMatchCurrent", "this only keeps the history from being read", (value, { fields }) => {
      const thresholds = [fields.activityMatchThreshold, fields.totalMatchThreshold];
      return (
        value &&
        (anyText((text) => /^(?:<|(?:>?=+)? *0$)/.test(text))(thresholds) ||
          (fields.matchThreshold && fields.totalMatchThreshold))
      );
    }),
  ];
}
