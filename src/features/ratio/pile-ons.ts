import type { Subject } from "../../pipeline/check.ts";
import type { Db } from "../../store/db/db.ts";
import { postFigures } from "./post-figures.ts";
import { canGetCard, describeRatio, describeShare, isDogpiled, reactionsOf } from "./ratio.ts";
import { ratioSettings } from "./settings.ts";

/** The posts that would get a card by their stored figures, whatever their age. */
export async function pileOnsAmong(
  db: Db,
  botName: string,
  subjects: readonly Subject[],
): Promise<{ id: string; summary: string }[]> {
  // Comments are only ever taken off Reddit's count, so most posts need no closer look.
  const candidates = new Map(
    subjects.flatMap(({ item, settings }) => {
      const values = ratioSettings.valuesIn(settings);
      const atMost = { ...item, comments: item.commentCount ?? 0, reactions: reactionsOf(item.score) };
      return values.enabled && canGetCard(item) && isDogpiled(atMost, values) ? [[item.id, values] as const] : [];
    }),
  );
  if (candidates.size === 0) return [];
  return (await postFigures(db, botName, { ids: [...candidates.keys()] })).flatMap((post) => {
    const values = candidates.get(post.id);
    const summary = `${describeRatio(post)} · ${describeShare(post)}`;
    return values && isDogpiled(post, values) ? { id: post.id, summary } : [];
  });
}
