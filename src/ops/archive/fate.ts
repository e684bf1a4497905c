import { z } from "zod";
import { type Actor, actorOnReddit, type Outcome } from "../../pipeline/cases/events.ts";
import { flag, nonEmptyText, orNull, text, time } from "../../reddit/fields.ts";
import { ADMINS, AUTOMODERATOR, isAdmin, isTakedownNotice } from "../../text/reddit-site.ts";

/** An approval or removal that a line tells of. */
export interface ArchivedVerdict {
  outcome: Outcome;
  actor: Actor;
  /** Only a moderator's own copy has the time. */
  at: Date | null;
}

/** Someone on the team. No account can have this name. */
export const UNKNOWN_MODERATOR = "[moderator]";

/** Exports from a database can have 0 for "never". */
const timeIfAny = orNull(time.refine((at) => +at > 0));

export const fateFields = z.object({
  banned_by: z.union([text, z.boolean()]).catch(false),
  banned_at_utc: timeIfAny,
  removed: flag,
  spam: flag,
  removed_by: nonEmptyText,
  removed_by_category: nonEmptyText,
  approved: flag,
  approved_by: nonEmptyText,
  approved_at_utc: timeIfAny,
  // Arctic Shift reads each item again after 36 hours, and notes here what has changed.
  _meta: orNull(z.object({ removal_type: nonEmptyText, was_deleted_later: flag, was_initially_deleted: flag })),
});

const REMOVERS = new Map([
  ["moderator", UNKNOWN_MODERATOR],
  ["removed", UNKNOWN_MODERATOR],
  ["automod_filtered", AUTOMODERATOR],
  ["reddit", "reddit"],
  ...["anti_evil_ops", "community_ops", "content_takedown", "copyright_takedown", "removed by reddit"].map(
    (category) => [category, ADMINS] as const,
  ),
]);

/** What had become of an item when it was archived. */
export function fateOf(data: z.output<typeof fateFields>, body: string): ArchivedVerdict | undefined {
  const remover = removerOf(data, body);
  if (remover) return { outcome: "removed", actor: actorNamed(remover), at: data.banned_at_utc };
  const approver = data.approved_by ?? (data.approved ? UNKNOWN_MODERATOR : null);
  return approver ? { outcome: "approved", actor: actorNamed(approver), at: data.approved_at_utc } : undefined;
}

function removerOf(data: z.output<typeof fateFields>, body: string): string | undefined {
  const { banned_by, _meta: later } = data;
  // The line's own fields are from the first reading, and the item has been restored since.
  if (later?.was_initially_deleted && !later.was_deleted_later) return undefined;
  const byCategory = REMOVERS.get(later?.removal_type ?? "") ?? REMOVERS.get(data.removed_by_category ?? "");
  if (byCategory === ADMINS || isTakedownNotice(body)) return ADMINS;
  if (banned_by) return banned_by === true ? "reddit" : banned_by;
  if (byCategory && byCategory !== UNKNOWN_MODERATOR) return byCategory;
  const removed = byCategory || data.removed || data.spam || data.banned_at_utc || body === "[removed]";
  return data.removed_by ?? (removed ? UNKNOWN_MODERATOR : undefined);
}

/** What admins remove says nothing of what the team wants. */
function actorNamed(name: string): Actor {
  return isAdmin(name) ? { kind: "filter", name } : actorOnReddit(name);
}
