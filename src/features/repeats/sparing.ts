import { DAY } from "../../input/durations.ts";
import type { HistoryItem } from "../../store/items/author-history.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { isPitch, isRemark } from "../../text/conversation.ts";
import { wordsOf } from "../../text/words.ts";
import type { Copy } from "./counting.ts";

/** So many of one remark count as one copy. */
const REMARKS_PER_COPY = 3;
/** So many replies in one thread count as one copy, and each further one counts in full. */
const REPLIES_PER_THREAD = 4;
/** What is said again after longer than this is a habit or a stock answer. */
const HABIT_AFTER_MS = 14 * DAY;
/** With fewer words around it, a link is all that a comment says. */
const WORDS_AROUND_A_LINK = 8;

/** Thanks, a saying, "added you". */
export function isPlainRemark(item: StoredItem): boolean {
  return item.kind === "comment" && item.linkKeys.length === 0 && isRemark(item.comparable);
}

/** The length of a run of the item's copies, less what people repeat in ordinary conversation. */
export function countBeyondConversation(run: readonly Copy<HistoryItem>[], item: StoredItem): number {
  if (item.kind === "post") return run.length;
  // A moderator's standard reply.
  if (item.traits.distinguished) return 1;
  const advertises =
    isPitch(item.comparable) || (item.linkKeys.length > 0 && wordsOf(item.comparable).length < WORDS_AROUND_A_LINK);
  const copies = run
    .map(({ activity }) => activity)
    .filter(({ createdAt }) => advertises || Math.abs(+item.createdAt - +createdAt) <= HABIT_AFTER_MS);

  const repliesByThread = new Map<string, { byOp: boolean; count: number }>();
  let [count, captions] = [0, 0];
  for (const { kind, postId, parentId, byOp } of copies) {
    // What authors say under their own posts explains them: the source, the recipe, the credit.
    if (byOp && !advertises) captions++;
    else if (kind === "post" || parentId === postId) count++;
    else repliesByThread.set(postId, { byOp, count: (repliesByThread.get(postId)?.count ?? 0) + 1 });
  }
  for (const thread of repliesByThread.values())
    count += 1 + (thread.byOp ? 0 : Math.max(0, thread.count - REPLIES_PER_THREAD));
  count += Math.min(1, captions);
  return isPlainRemark(item) ? Math.floor(count / REMARKS_PER_COPY) : count;
}
