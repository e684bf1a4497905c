import { appendEvent, loadCase } from "../cases/case-log.ts";
import { tellFollowers } from "../cases/followers.ts";
import { isOnlyAdvisory } from "../cases/state.ts";
import { POST_DELETED } from "../checks/ratio/tracking.ts";
import type { Store } from "../db/store.ts";
import type { Jobs } from "../jobs/jobs.ts";
import { REDRAW_PRIORITY } from "./redraws.ts";

/** Closes the open cards of items that their authors have deleted. Only inside `changeCases`. */
export async function closeDeleted({ db, jobs }: Store, itemIds: string[]): Promise<void> {
  const unhurried: Jobs = { ...jobs, showCard: (db, card) => jobs.showCard(db, card, { priority: REDRAW_PRIORITY }) };
  const store = { db, jobs: unhurried };
  const open = db.selectFrom("cases").select("id").where("open", "=", true).where("itemId", "in", itemIds);
  for (const { id } of await open.execute()) {
    const current = await loadCase(db, "id", id);
    if (!current) continue;
    // A pile-on's card has words of its own for this.
    const pileOn = isOnlyAdvisory(current.state);
    await appendEvent(store, current, pileOn ? { type: "found", finding: POST_DELETED } : { type: "gone" });
  }
  await tellFollowers(store, itemIds);
}
