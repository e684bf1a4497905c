import { allParts, fieldsOf, listOf, type Part, type Path, type Remark } from "../format/outline.ts";
import { IN_SLASHES } from "../format/patterns.ts";
import {
  anyText,
  isFilled,
  remarksOn,
  remarksOnAnyKey,
  type Spots,
  subredditCriteria,
  under,
} from "../format/spots.ts";

export function inFilters({
  file,
  filters,
  authorCriteria,
  itemCriteria,
  noteTests,
  windowFilters,
  subredditLists,
}: Spots): Remark[] {
  const isPlain = anyText((text) => !IN_SLASHES.test(text));
  const onPosts = allParts(file, "check").filter(({ fields }) => fields.kind === "submission");
  const onPostsOnly = (path: Path): boolean =>
    path.includes("itemIs") && onPosts.some((check) => check.path.every((step, index) => path[index] === step));
  const inHistory = itemCriteria.filter(({ path }) => !path.includes("itemIs"));
  const counted = (_: unknown, { fields: { count, search = "current" } }: { fields: Part["fields"] }): boolean =>
    search === "current" ? !/^(?:>= *1|> *0|1)$/.test(String(count).trim()) : /%.* in /.test(String(count));
  return [
    ...remarksOnAnyKey(
      [...authorCriteria, ...itemCriteria],
      "names and flairs match in part",
      (value, key) => /^name$|flair/i.test(key) && isPlain(value),
    ),
    ...["flairBackgroundColor", "authorFlairBackgroundColor", "link_flair_background_color"].flatMap((key) =>
      remarksOn(
        [...authorCriteria, ...itemCriteria],
        key,
        "a regular expression for a colour may start with #",
        anyText((text) => /^\/\^?#/.test(text)),
      ),
    ),
    ...remarksOn(
      filters,
      "exclude",
      "matching any one of several exclude sets is enough to be left out",
      (list, { fields }) => listOf(list).length > 1 && !fields.excludeCondition && !isFilled(fields.include),
    ),
    ...remarksOn(
      itemCriteria,
      "title",
      "a title without slashes is plain text",
      anyText((text) => !IN_SLASHES.test(text) && /[\\^$.*+?()[\]{}|]/.test(text)),
    ),
    ...remarksOn(itemCriteria, "removed", "what is filtered does not count as removed"),
    ...remarksOn(
      itemCriteria,
      "filtered",
      "a post is filtered if AutoModerator holds it, and a comment if a filter holds or removed it",
    ),
    ...remarksOn(
      itemCriteria,
      "approved",
      "a listed name need only contain the moderator's",
      (value) => typeof value !== "boolean",
    ),
    ...remarksOn(itemCriteria, "isRedditMediaDomain", "a gallery is not Reddit media"),
    ...remarksOn(
      itemCriteria,
      "over_18",
      "over_18 is tested on comments too",
      (_, { path }) => !path.includes("submissionState") && !onPostsOnly(path),
    ),
    ...["approved", "spam", "reports"].flatMap((key) =>
      remarksOn(inHistory, key, "this is not tested in other people's subreddits"),
    ),
    ...remarksOn(
      noteTests,
      "count",
      "a note's count holds for the current note too, and a share is of all notes",
      counted,
    ),
    ...remarksOn(
      noteTests.filter(({ path }) => path.includes("userNotes")),
      "type",
      "a usernote's type matches in any case",
      anyText((text) => /\p{Lu}/u.test(text)),
    ),
    ...remarksOn(
      noteTests.filter(({ path }) => path.includes("userNotes")),
      "referencesCurrentActivity",
      "a note on a post's comment refers to the post too",
    ),
    ...under(authorCriteria, "modActions").flatMap(({ fields, path }) =>
      ["type", "note", "noteType", "action", "details", "description", "activityType"].some((key) => key in fields)
        ? []
        : { path, message: "without a type, only notes count" },
    ),
    ...remarksOn(
      under(windowFilters, "filterOn"),
      "pre",
      "max reaches to the end of its page of 100",
      (pre) => Number(fieldsOf(pre).max) % 100 !== 0,
    ),
    ...remarksOn(
      under(windowFilters, "subreddits"),
      "excludeCondition",
      "every excluded subreddit is left out",
      (value, { fields }) => value === "OR" && listOf(fields.exclude).length > 1,
    ),
    ...subredditLists.flatMap(([spot, key]) =>
      remarksOn(
        key === "exclude" ? [spot] : [],
        key,
        "a subreddit is left out only if all keys of an entry fit",
        (list) =>
          listOf(list).some(
            (one) => Object.keys(subredditCriteria(one)).filter((key) => key !== "stateDescription").length > 1,
          ),
      ),
    ),
    ...subredditLists.flatMap(([spot, key]) =>
      remarksOn([spot], key, "a name beside isUserProfile is the user's", (list) =>
        listOf(list)
          .map(subredditCriteria)
          .some(({ isUserProfile, name }) => isUserProfile && isPlain(name)),
      ),
    ),
  ];
}
