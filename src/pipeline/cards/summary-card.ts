import { sql } from "kysely";
import type { Card } from "../../chat/card.ts";
import type { PlatformName } from "../../chat/platform.ts";
import type { Db } from "../../store/db/db.ts";
import { counting } from "../../text/counting.ts";
import { cardSourceNamed, type Feature } from "../feature.ts";
import { queueButtonId } from "./queue-pages.ts";

const SUBREDDITS_NAMED = 6;

export async function drawSummary(
  db: Db,
  id: string,
  features: readonly Feature[],
  platform?: PlatformName,
): Promise<Card | undefined> {
  const summary = await db.selectFrom("summaries").selectAll().where("id", "=", id).executeTakeFirst();
  if (!summary || (summary.platform ?? platform) !== platform) return undefined;
  const held = db.selectFrom("heldCards").where("summaryId", "=", id);
  const groups = await held
    .select(["subreddit", sql<number>`count(*)::int`.as("total"), sql<number>`sum(open::int)::int`.as("waiting")])
    .groupBy("subreddit")
    .orderBy("waiting", "desc")
    .orderBy("subreddit")
    .execute();
  const total = groups.reduce((sum, group) => sum + group.total, 0);
  const waiting = groups.reduce((sum, group) => sum + group.waiting, 0);
  // It goes where its first card would have gone, and pings whom that would have pinged.
  const first = await held.select(["source", "cardId as id"]).orderBy("seq").limit(1).executeTakeFirst();
  const like = first && (await cardSourceNamed(features, first.source)?.draw(db, first.id, features))?.about;
  const about = { kinds: [], ...like, open: waiting > 0, confidential: false };
  const { title } = summary;
  if (waiting === 0) {
    return { title, tone: "neutral", body: [[`✅ Nothing is left to decide of ${counting(total, "card")}.`]], about };
  }
  const named = groups.filter((group) => group.subreddit && group.waiting > 0);
  const shares = named.slice(0, SUBREDDITS_NAMED).map((group) => `r/${group.subreddit}: ${group.waiting}`);
  return {
    title,
    tone: "attention",
    body: [
      [{ bold: `${waiting} of ${counting(total, "card")} still open` }, ". They wait in the queue instead of here."],
      [[...shares, ...(named.length > shares.length ? ["…"] : [])].join(" · ")],
    ],
    buttons: [{ id: queueButtonId(groups.length === 1 ? groups[0]?.subreddit : null), label: "Open queue" }],
    about,
  };
}
