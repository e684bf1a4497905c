import type { Selectable } from "kysely";
import { changeCases, loadCase } from "../../pipeline/cases/case-log.ts";
import type { Finding } from "../../pipeline/cases/events.ts";
import { recordFindings } from "../../pipeline/cases/findings.ts";
import { isOpen, liveFindings } from "../../pipeline/cases/state.ts";
import type { Subject } from "../../pipeline/check.ts";
import type { Services } from "../../pipeline/feature.ts";
import { insertNew, updateRows } from "../../store/db/db.ts";
import type { Store } from "../../store/store.ts";
import { type PostFigures, YOUNG_MS } from "./post-figures.ts";
import { CAUTION, canGetCard, describeRatio, describeShare, isDogpiled, RATIO_CHECK } from "./ratio.ts";
import { ratioSettings } from "./settings.ts";
import type { PostTrendsTable } from "./tables.ts";
import { trendLines } from "./trend.ts";

export type Trend = Selectable<PostTrendsTable>;

const PILE_ON = { check: RATIO_CHECK, alert: true, advisory: true, buttons: ["lock"] } satisfies Partial<Finding>;

export const POST_DELETED: Finding = {
  ...PILE_ON,
  summary: "The post that was drawing comments has been deleted",
  evidence: [],
  settled: true,
};

/** Starts following the new posts among these items. A first reading is due at once. */
export async function followPosts({ store: { db } }: Services, subjects: readonly Subject[]): Promise<void> {
  const posts = subjects.filter(
    ({ item, settings, now }) =>
      item.kind === "post" && ratioSettings.valuesIn(settings).enabled && +now - +item.createdAt < YOUNG_MS,
  );
  if (posts.length === 0) return;
  const trends = posts.map(({ item, now }) => ({ postId: item.id, readAt: now, intervalMs: 1 }));
  await insertNew(db, "postTrends", trends);
}

/** After a reading: posts the card, keeps it current, or brings it back. It proposes no action, ever. */
export async function updateCard(
  store: Store,
  subject: Subject,
  figures: PostFigures,
  editEveryMs: number,
): Promise<void> {
  const { item, now } = subject;
  const dogpiled = isDogpiled(figures, ratioSettings.valuesIn(subject.settings));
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
    const needsNewCard = !shown && dogpiled && doubled && canGetCard(item);
    const changed = shown && withoutSparkline(shown) !== withoutSparkline(finding);
    const editDue = changed && +now - (trend.shownAt?.getTime() ?? 0) >= editEveryMs;
    if (needsNewCard || editDue) await recordFindings(store, item, [{ finding, actions: [], needsNewCard }]);
    // No card is made for a post that, as far as the mod log has told us, is still removed.
    if (!shown && !(needsNewCard && (await onOpenCard()))) return;
    const shownAt = needsNewCard || editDue ? now : undefined;
    await updateRows(store.db, "postTrends", { postId: item.id }, { commentsSeen: figures.comments, shownAt });
  });
}

/** The sparkline shifts with the mere passing of time, which is not worth an edit. */
function withoutSparkline({ summary, evidence }: Finding): string {
  return JSON.stringify([summary, evidence.slice(1)]);
}

function findingOf(figures: PostFigures, { samples }: Trend, dogpiled: boolean): Finding {
  if (figures.deleted) return POST_DELETED;
  const eased = !dogpiled && figures.reactions !== null;
  const measured = `${describeRatio(figures)} · ${describeShare(figures)}`;
  return {
    ...PILE_ON,
    summary: eased ? `${measured} · now below the thresholds` : `Possible pile-on: ${measured}`,
    evidence: [...trendLines(samples, figures.createdAt.getTime()), [CAUTION]],
    settled: false,
  };
}
