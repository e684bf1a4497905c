import { HOUR, MINUTE } from "../../input/durations.ts";
import type { Item } from "../../reddit/reddit.ts";
import type { ItemTraits, Report } from "../../reddit/traits.ts";
import { isFilter, isPlaceholder } from "../../text/reddit-site.ts";

/** Why an item's text is in the database. With both times null, it has been erased. */
export interface TextRetention {
  /** When its `privacy.keepText` began. Null once that is over, and cards no longer quote it. */
  textSince: Date | null;
  /** When it was last read from Reddit for a check or a command, which may use it for `REREAD_KEPT_MS`. */
  rereadAt: Date | null;
}

/** Why an erased text is wanted again: for an hour's judging, or for a whole period because it may get a card. */
export type Restoring = "for-checks" | "for-cards";

export type KnownItem = TextRetention &
  Pick<Item, "author" | "deleted" | "removedBy"> & { listed: boolean; reports: Report[] };

/** Outlasts a history's freshness and an automatic action's retries. */
export const REREAD_KEPT_MS = HOUR;
/** A reading that follows another this soon is not noted, to spare the write. */
export const REREAD_NOTED_AFTER_MS = 10 * MINUTE;

/** Set `textSince` to this to have the next round of erasure erase the text and its quotes. */
export const OVERDUE = new Date(0);

export function isErased({ textSince, rereadAt, deleted }: TextRetention & Pick<Item, "deleted">): boolean {
  return deleted || (textSince === null && rereadAt === null);
}

/** Listings show an old item for ever, so seeing it again neither brings its text back nor prolongs it. */
export function retentionFor(
  item: Item,
  known: KnownItem | undefined,
  { listed, restoreText }: { listed: boolean; restoreText?: Restoring },
  now: Date,
): TextRetention {
  if (!known) return { textSince: item.deleted ? null : now, rereadAt: null };
  const { textSince, rereadAt } = known;
  if (known.deleted) return { textSince, rereadAt: null };
  if (item.deleted) return { textSince: OVERDUE, rereadAt: null };
  if (restoreText === "for-cards" || (listed && !known.listed) || needsAnotherLook(item, known))
    return { textSince: now, rereadAt };
  const readAt = Math.max(+(rereadAt ?? 0), +(textSince ?? 0));
  return { textSince, rereadAt: restoreText && +now - readAt > REREAD_NOTED_AFTER_MS ? now : rereadAt };
}

/** It has a new report, a filter has caught it, or it is a post that a filter has let go. */
function needsAnotherLook({ kind, removedBy, traits }: Item, known: KnownItem): boolean {
  const total = (reports: Report[]): number => reports.reduce((sum, { count }) => sum + count, 0);
  const filtered = (by: string | null): boolean => by !== null && isFilter(by);
  if (total(traits.reports) > total(known.reports)) return true;
  return filtered(known.removedBy) ? kind === "post" && removedBy === null : filtered(removedBy);
}

/** Reddit also hides the author of what was deleted, or removed where the bot is no moderator, but then the text too. */
export function showsDeletedAccount({ author, deleted, body }: Item): boolean {
  return author === null && !deleted && !isPlaceholder(body);
}

export const NO_TEXT = {
  title: null,
  body: "",
  originalBody: null,
  previousBody: null,
  comparable: "",
  flairText: null,
} as const;

export function traitsWithoutText({ picture: _, ...traits }: ItemTraits): ItemTraits {
  const { authorFlair, reports, dismissedReports } = traits;
  return {
    ...traits,
    authorFlair: { ...authorFlair, text: null },
    reports: withoutReasons(reports),
    ...(dismissedReports && { dismissedReports: withoutReasons(dismissedReports) }),
  };
}

export function withoutReasons(reports: Report[]): Report[] {
  return reports.map((report) => ({ ...report, reason: null }));
}
