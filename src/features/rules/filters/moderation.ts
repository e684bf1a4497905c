import { z } from "zod";
import { sameName } from "../../../input/names.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { isFilter, UNNAMED_MODERATOR } from "../../../text/reddit-site.ts";
import { type Facts, Unavailable } from "../facts.ts";
import { matchesAny, textPatterns } from "../format/patterns.ts";
import { either } from "../format/values.ts";
import type { Property } from "./filter.ts";
import { flag, property } from "./properties.ts";
import { reports } from "./reports.ts";

/** What moderators and their filters have done with an item. */
export const MODERATION: Record<string, z.ZodType<Property<Item>>> = {
  removed: doneBy(
    (item, facts, byName) => (byName ? isRemovedForGood(item, facts) : isRemoved(item, facts)),
    ({ removedBy }) => removedBy,
  ),
  approved: moderatorsOnly(
    doneBy(
      ({ approvedBy }) => approvedBy !== null,
      ({ approvedBy }) => approvedBy,
    ),
  ),
  spam: moderatorsOnly(flag(({ traits }) => traits.spam)),
  filtered: moderatorsOnly(flag(isFiltered)),
  reports: moderatorsOnly(reports),
};

/** What is filtered is not removed yet. */
export function isRemoved(item: Item, facts: Facts): boolean {
  return isModerated(item, facts) ? item.removedBy !== null && !isFiltered(item) : looksRemoved(item);
}

/** Asks the mod queue, or `removed: automod` could never hold for a comment. */
async function isRemovedForGood(item: Item, facts: Facts): Promise<boolean> {
  return (
    isRemoved(item, facts) || (item.kind === "comment" && isFiltered(item) && !(await facts.isInModQueue(item.id)))
  );
}

/** To someone who does not moderate there. */
function looksRemoved({ body, traits }: Item): boolean {
  return traits.removedInPublic ?? body === "[removed]";
}

/** Reddit shows a comment that a filter removed like one that it holds, and ContextMod calls both filtered. */
function isFiltered({ kind, removedBy, traits }: Item): boolean {
  return kind === "post" ? traits.filtered : removedBy !== null && isFilter(removedBy);
}

/** In another subreddit, only what Reddit shows of an item tells that the bot moderates there. */
function isModerated({ subreddit, removedBy, approvedBy, traits }: Item, { item }: Facts): boolean {
  return sameName(subreddit, item.subreddit) || (removedBy ?? approvedBy) !== null || traits.reports.length > 0;
}

/** Not tested on an author's activity in other people's subreddits. */
function moderatorsOnly(schema: z.ZodType<Property<Item>>): z.ZodType<Property<Item>> {
  return property(schema, (test, item, facts) => (isModerated(item, facts) ? test(item, facts) : undefined));
}

/** True or false, or by whom. `self` is the bot. */
function doneBy(
  isDone: (item: Item, facts: Facts, byName: boolean) => boolean | Promise<boolean>,
  read: (item: Item) => string | null,
): z.ZodType<Property<Item>> {
  const named = z.strictObject({ name: textPatterns, behavior: z.enum(["include", "exclude"]).default("include") });
  const listed = textPatterns.transform((name) => ({ name, behavior: "include" }));
  return property(either([z.boolean(), listed, named]), async (wanted, item, facts) => {
    if (!(await isDone(item, facts, typeof wanted !== "boolean"))) return { holds: wanted === false, found: "false" };
    const by = read(item);
    if (by === null) return { holds: wanted === true, found: "true" };
    if (typeof wanted === "boolean") return { holds: wanted, found: `by ${by}` };
    if (by === UNNAMED_MODERATOR) throw new Unavailable("Reddit does not say which moderator it was");
    const spelled = (name: string): string =>
      name === "self" ? facts.botName.toLowerCase() : name === "automod" ? "automoderator" : name;
    const regexes = wanted.name.filter((name) => typeof name !== "string");
    // As in ContextMod, the listed name only has to contain the moderator's, so u/name works too.
    const isListed =
      wanted.name.some((name) => typeof name === "string" && spelled(name).includes(by.toLowerCase())) ||
      (await matchesAny(regexes, by, "whole", facts));
    return { holds: isListed === (wanted.behavior === "include"), found: `by ${by}` };
  });
}
