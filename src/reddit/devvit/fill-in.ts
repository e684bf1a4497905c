import { AUTOMODERATOR, isFilter, isPlaceholder, UNNAMED_MODERATOR } from "../../text/reddit-site.ts";
import type { KnownItem, KnownVerdict } from "../memory.ts";
import type { CurrentItem } from "../reddit.ts";
import type { Sighting } from "./shapes.ts";

// The SDK says that an item is removed, approved or edited, but mostly not by whom or when. The mod log and what is
// stored make up for that.

export interface Knowledge {
  stored: KnownItem | undefined;
  verdict: (KnownVerdict & { by: string }) | undefined;
  /** It was read through its own subreddit's installation, so as a moderator sees it. */
  atHome: boolean;
  inModQueue?: boolean;
  /** When a trigger told of an edit. */
  editedAt?: Date;
  /** When the reading began. */
  readAt: Date;
}

/** An item and its entry in the mod log can be stamped in different seconds. */
const SAME_MOMENT_MS = 1000;
/** After this long, a decision that the mod log has not shown us is not going to be found at its top. */
export const FRESH_MS = 600_000;

export function fillIn(sighting: Sighting, knowledge: Knowledge): CurrentItem {
  const { item } = sighting;
  const { stored, atHome } = knowledge;
  // A moderator is shown what is merely removed. Anyone else sees that as "[removed]" by "[deleted]" too.
  const deleted =
    item.deleted || (!item.author && (item.body === "[deleted]" || (item.body === "[removed]" && atHome)));
  const editedAt = editedAtOf(sighting, knowledge);
  const removedBy = removerOf(sighting, knowledge);
  const approvedBy = sighting.approved && !removedBy ? approverOf(sighting, knowledge) : null;
  const filled = { ...item, deleted, editedAt, removedBy, approvedBy, approvedAt: approvedBy ? item.approvedAt : null };
  const showsModeration = sighting.approved || sighting.removed || sighting.removedAt || item.traits.reports.length > 0;
  if (atHome || showsModeration || deleted || !stored) return filled;
  // Reddit does not say that one installation sees what another does, so this may be the public's view.
  return {
    ...filled,
    removedBy: removedBy ?? (knowledge.verdict?.outcome === "approved" ? null : stored.removedBy),
    approvedBy: stored.approvedBy,
    approvedAt: stored.approvedAt,
    body: stored.removedBy && isPlaceholder(item.body) ? (stored.body ?? item.body) : item.body,
    traits: { ...item.traits, reports: stored.reports },
  };
}

function isNoOlder({ at }: KnownVerdict, time: Date | null): boolean {
  return +at >= +(time ?? 0) - SAME_MOMENT_MS;
}

function removerOf(sighting: Sighting, { stored, verdict, inModQueue, readAt }: Knowledge): string | null {
  const { item, approved, removed, removedAt } = sighting;
  if (item.removedBy) return item.removedBy;
  if (approved && +(item.approvedAt ?? Number.POSITIVE_INFINITY) >= +(removedAt ?? 0)) return null;
  const logged = verdict?.outcome === "removed" && isNoOlder(verdict, removedAt) ? verdict.by : undefined;
  const earlier = removedAt && +readAt - +removedAt < FRESH_MS ? undefined : (stored?.removedBy ?? undefined);
  if (removed) return [logged, earlier].find((name) => name && !isFilter(name)) ?? UNNAMED_MODERATOR;
  if (removedAt) return logged ?? earlier ?? AUTOMODERATOR;
  if (item.kind === "post") return null;
  // A comment that Reddit itself has removed bears no mark. It is in the mod queue for no other reason, or was.
  const isHeld = stored?.removedBy === "reddit" || (inModQueue && item.traits.reports.length === 0);
  return logged ?? (isHeld ? "reddit" : null);
}

function approverOf({ item }: Sighting, { stored, verdict }: Knowledge): string {
  if (verdict?.outcome === "approved" && isNoOlder(verdict, item.approvedAt)) return verdict.by;
  return (+(stored?.approvedAt ?? 0) === +(item.approvedAt ?? 0) && stored?.approvedBy) || UNNAMED_MODERATOR;
}

/** Never earlier than what is stored, or the store would take the text for an outdated one. */
function editedAtOf({ item, edited }: Sighting, { stored, editedAt, readAt }: Knowledge): Date | null {
  const known = stored?.editedAt ?? null;
  if (!edited) return known;
  if (!stored) return editedAt ?? item.createdAt;
  // A reading that began just before an edit can arrive just after it.
  if (stored.revisedAt && stored.revisedAt > readAt) return known;
  const isNew = stored.body === null ? editedAt !== undefined || !known : stored.body !== item.body;
  return isNew ? new Date(Math.max(+(editedAt ?? readAt), +(known ?? 0))) : known;
}
