import { pattern } from "../kinds/pattern-source.ts";
import { expandIncludes } from "./includes.ts";
import { criteriaOfKind, outlineOf, type Part, type Path, type Remark } from "./outline.ts";
import { ELSEWHERE, keyOf, type PageTexts, placeOf, type WikiPlace, whyNoPlace } from "./wiki-places.ts";

/** What stands in the way of the regular expressions that a file keeps elsewhere. */
export function patternPages(
  file: Part,
  pages: PageTexts = {},
): { unread: { place: WikiPlace; path: Path }[]; flaws: Remark[] } {
  const [unread, flaws]: [{ place: WikiPlace; path: Path }[], Remark[]] = [[], []];
  for (const criterion of criteriaOfKind(file, "regex")) {
    const { regex } = criterion.fields;
    if (typeof regex !== "string" || !ELSEWHERE.test(regex)) continue;
    const [place, path] = [placeOf(regex), [...criterion.path, "regex"]];
    const page = place && pages[keyOf(place)];
    if (!place) flaws.push({ path, message: whyNoPlace(regex, "regular expression") });
    else if (!page) unread.push({ place, path });
    else
      for (const { message } of pattern.safeParse(page.text.trim()).error?.issues ?? [])
        flaws.push({ path, message: `In ${keyOf(place)}: Expected ${message}.` });
  }
  return { unread, flaws };
}

/** The pages that a file needs beyond those given. Each that is read can ask for more. */
export function pagesNeeded(text: string, pages: PageTexts): WikiPlace[] {
  const { value, unread } = expandIncludes(text, pages);
  return [...unread, ...patternPages(outlineOf(value), pages).unread].map(({ place }) => place);
}
