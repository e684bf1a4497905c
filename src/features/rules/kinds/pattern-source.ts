import { z } from "zod";
import { type Facts, Unavailable } from "../facts.ts";
import { regex } from "../format/patterns.ts";
import { text } from "../format/values.ts";
import { ELSEWHERE, keyOf, type PageTexts, placeOf } from "../format/wiki-places.ts";

export const pattern: z.ZodType<RegExp> = regex("g");

/** A regular expression, or as a string the place that holds it. Loading looks at the place. */
export const patternSource: z.ZodType<RegExp | string> = text.transform((typed, context) => {
  if (ELSEWHERE.test(typed)) return typed;
  const { data, error } = pattern.safeParse(typed);
  for (const { message } of error?.issues ?? []) context.addIssue({ code: "custom", message, input: typed });
  return data ?? z.NEVER;
});

/** Stored rules use only the copy that was stored with them. Rules that are merely tried have none, and ask. */
export async function patternOf(source: RegExp | string, facts: Facts, pages?: PageTexts): Promise<RegExp> {
  if (typeof source !== "string") return source;
  const place = placeOf(source);
  if (!place) throw new Unavailable("its regular expression is not in the file or on a wiki page");
  const content = pages ? pages[keyOf(place)]?.text : await facts.wikiPage(place.page, place.subreddit);
  const { data } = pattern.safeParse(content?.trim());
  if (!data) throw new Unavailable(`no regular expression was read from the wiki page ${place.page}`);
  return data;
}
