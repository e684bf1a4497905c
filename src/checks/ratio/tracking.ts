import type { Selectable } from "kysely";
import { changeCases, loadCase } from "../../cases/case-log.ts";
import type { Finding } from "../../cases/events.ts";
import { recordFindings } from "../../cases/findings.ts";
import { isOpen, liveFindings } from "../../cases/state.ts";
import type { Store } from "../../db/store.ts";
import type { Db, PostTrendsTable } from "../../db/tables.ts";
import { valuesOf } from "../../settings/section.ts";
import type { Subject } from "../check.ts";
import { type PostFigures, YOUNG_MS } from "./post-figures.ts";
import { CAUTION, describeRatio, describeShare, isDogpiled, RATIO_CHECK, takesACard } from "./ratio.ts";
import { ratioSettings } from "./settings.ts";
import { trendLines } from "./trend.ts";

export type Trend = Selectable<PostTrendsTable>;

const SIGN = { check: RATIO_CHECK, alert: true, advisory: true, buttons: ["lock"] } satisfies Partial<Finding>;

export const POST_DELETED: Finding = {
  ...SIGN,
  summary: "The post that was drawing comments has been deleted",
  evidence: [],
  settled: true,
};

/** Starts following the new posts among these items. A first reading is due at once. */
export async function followPosts(db: Db, subjects: readonly Subject[]): Promise<void> {
  const posts = subjects.filter(
    ({ item, settings, now }) =>
      item.kind === "post" && valuesOf(ratioSettings, settings).enabled && +now - +item.createdAt < YOUNG_MS,
  );
  if (posts.length === 0) return;
  await db
    .insertInto("postTrends")
    .values(posts.map(({ item, now }) => ({ postId: item.id, readAt: now, intervalMs: 1 })))
    .onConflict((conflict) => conflict.doNothing())
    .execute();
}

/** After a reading: posts the card, keeps it current, or brings it back. It proposes no action, ever. */
export async function updateCard(
  store: Store,
  subject: Subject,
  figures: PostFigures,
  editEveryMs: number,
): Promise<void> {
  const { item, now } = subject;
  const dogpiled = isDogpiled(figures, valuesOf(ratioSettings, subject.settings));
  await changeCases(store, async (store) => {
    const trend = await store.db
      .selectFrom("postTrends")
      .selectAll()
      .where("postId", "=", item.id)
      .executeTakeFirstOrThrow();
    const onOpenCard = async (): Promise<Finding | undefined> => {
      const state = (await loadCase(store.db, "itemId", item.id))?.state;
      return state && isOpen(state) ? liveFindings(state).find(({ check }) => check === RATIO_CHECK) : undefined;
    };
    const shown = await onOpenCard();
    const finding = findingOf(figures, trend, dogpiled);
    // A closed card comes back when the comments have doubled since it was last open.
    const doubled = figures.comments >= 2 * (trend.commentsSeen ?? 0);
    const newMatter = !shown && dogpiled && doubled && takesACard(item);
    const editDue = shown && gistOf(shown) !== gistOf(finding) && +now - (trend.shownAt?.getTime() ?? 0) >= editEveryMs;
    if (newMatter || editDue) await recordFindings(store, item, [{ finding, actions: [], newMatter }]);
    // No card is made for a post that, as far as the mod log has told us, is still removed.
    if (!shown && !(newMatter && (await onOpenCard()))) return;
    const shownAt = newMatter || editDue ? now : undefined;
    await store.db
      .updateTable("postTrends")
      .set({ commentsSeen: figures.comments, shownAt })
      .where("postId", "=", item.id)
      .execute();
  });
}

/** The sparkline shifts with the mere passing of time, which is not worth an edit. */
function gistOf({ summary, evidence }: Finding): string {
  return JSON.stringify([summary, evidence.slice(1)]);
}

function findingOf(figures: PostFigures, { samples }: Trend, dogpiled: boolean): Finding {
  if (figures.deleted) return POST_DELETED;
  const eased = !dogpiled && figures.reactions !== null && figures.upvoteShare !== null;
  const measured = `${describeRatio(figures)} · ${describeShare(figures.upvoteShare)}`;
  return {
    ...SIGN,
    summary: eased ? `${measured} · now below the thresholds` : `Possible pile-on: ${measured}`,
    evidence: [...trendLines(samples, figures.createdAt.getTime()), [CAUTION]],
    settled: false,
  };
}
