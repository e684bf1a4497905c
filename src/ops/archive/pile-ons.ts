import { pileOnsAmong, RATIO_CHECK } from "../../features/ratio/index.ts";
import { CASE_CARD } from "../../pipeline/cases/case-log.ts";
import { subjectsFor } from "../../pipeline/judging/subject.ts";
import type { Db } from "../../store/db/db.ts";
import { noteCard, noteFlags } from "./flags.ts";
import { NO_BOT } from "./setting-up.ts";

const POSTS_AT_ONCE = 1000;

/**
 * An archive has a post's votes and comments only as they stood in the end. So posts are judged last, when the
 * comments by their authors, which do not count, are stored too.
 */
export async function flagPileOns(db: Db): Promise<void> {
  // An archive with no shares at all is judged as through the connector. One test holds for all of its posts.
  const hasShares = await db
    .selectFrom("items")
    .select("id")
    .where("upvoteShare", "is not", null)
    .limit(1)
    .executeTakeFirst();
  for (let after = ""; ; ) {
    const posts = await db
      .selectFrom("items")
      .select("id")
      .where("id", ">", after || "t3_")
      .where("kind", "=", "post")
      .$if(hasShares !== undefined, (posts) => posts.where("upvoteShare", "is not", null))
      .orderBy("id")
      .limit(POSTS_AT_ONCE)
      .execute();
    const ids = posts.map(({ id }) => id);
    after = ids.at(-1) ?? "";
    if (!after) return;
    const found = await pileOnsAmong(db, NO_BOT, await subjectsFor(db, NO_BOT, ids));
    for (const { id } of found) await noteCard(db, { source: CASE_CARD, id });
    await noteFlags(
      db,
      found.map(({ id, summary }) => ({ item: id, check: RATIO_CHECK, actions: [], card: id, summary })),
    );
  }
}
