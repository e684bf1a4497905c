import { fieldsOf, listOf, type Remark } from "../outline.ts";
import { IN_SLASHES } from "../patterns.ts";
import { anyText, isFilled, remarksOn, type Spots, under } from "../spots.ts";
import { FAILS, IGNORES, isRegexThere, unlike } from "./difference.ts";

const FILTERS = ["subreddits", "submissionState", "commentState", "activityState"];

export function hasPostFilter(window: unknown): boolean {
  const fields = fieldsOf(window);
  return "post" in fieldsOf(fields.filterOn) || FILTERS.some((key) => key in fields);
}

export function windowDifferences({ measures, windows, windowFilters }: Spots): Remark[] {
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

export function subredditDifferences({ subredditLists }: Spots): Remark[] {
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
