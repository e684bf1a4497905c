import { DAY } from "../../input/durations.ts";
import type { Item } from "../../reddit/reddit.ts";
import { isTypoFix } from "../../text/edits.ts";
import { isPlaceholder } from "../../text/reddit-site.ts";
import type { Queue } from "../jobs/queues.ts";
import { isErased, type TextRetention } from "./text-retention.ts";

export interface ChangesJob {
  itemIds: string[];
  /** `appearance` is a new picture, or a new mark as adult or a spoiler. Only cards care. */
  change: ItemChange | "appearance";
}

export const changesQueue: Queue<ChangesJob> = { name: "changes", workers: 1 };

/** `rewrite` changes the words or links. `other` is a new flair, or a text that cannot be judged. */
export type ItemChange = "rewrite" | "typo" | "other";

export interface Revision extends Pick<Item, "body" | "editedAt"> {
  revision: number;
  revisedAt: Date | null;
  originalBody: string | null;
  previousBody: string | null;
}

export type KnownVersion = Revision & TextRetention & Pick<Item, "deleted" | "flairId" | "flairText">;

/** Where we no longer hold the earlier text, an older edit than this is not judged. */
const RECENT_EDIT_MS = 3 * DAY;

const NO_EARLIER_TEXT = { originalBody: null, previousBody: null };

/** What a reading that began at `readAt` says about an item's text, beside the version that is stored. */
export function compareVersions(
  item: Item,
  known: KnownVersion | undefined,
  readAt: Date,
  now: Date,
): { text: Revision; change?: ItemChange } {
  const { body, editedAt } = item;
  if (!known) return { text: { body, editedAt, revision: 0, revisedAt: null, ...NO_EARLIER_TEXT } };
  const { revision, revisedAt, originalBody, previousBody } = known;
  const same = { body, editedAt: editedAt ?? known.editedAt, revision, revisedAt, originalBody, previousBody };
  if (item.deleted || known.deleted) return { text: same };
  const revised = { ...same, revision: revision + 1, revisedAt: now };
  // A placeholder counts as a text that we hold: an author can type one, and edit it into an advert.
  const held = !isErased(known);
  if (isPlaceholder(body))
    return held && body !== known.body ? { text: { ...revised, ...NO_EARLIER_TEXT }, change: "other" } : { text: same };

  const laterMs = +(editedAt ?? 0) - +(known.editedAt ?? 0);
  // A page that was read just before an edit can arrive just after it.
  if (laterMs < 0 || (laterMs === 0 && revisedAt && readAt < revisedAt))
    return { text: { ...same, editedAt: known.editedAt, body: held ? known.body : body } };
  if (held && body !== known.body) {
    const text = { ...revised, originalBody: originalBody ?? known.body, previousBody: known.body };
    return { text, change: isTypoFix(known.body, body) ? "typo" : "rewrite" };
  }
  if (laterMs > 0)
    return { text: revised, change: !held && +now - +(editedAt ?? 0) < RECENT_EDIT_MS ? "rewrite" : "other" };
  const reflaired = item.flairId !== known.flairId || (held && item.flairText !== known.flairText);
  return { text: same, change: reflaired ? "other" : undefined };
}

/** Whether an approval at this time was of a text that has since been rewritten. */
export function isOutdatedApproval(item: { approvalOutdatedAt: Date | null }, approvedAt: Date | null): boolean {
  return item.approvalOutdatedAt !== null && +(approvedAt ?? 0) <= +item.approvalOutdatedAt;
}
