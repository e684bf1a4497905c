import type { ChatModerator } from "../../chat/platform.ts";
import type { Db } from "../../store/db/db.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import type { Store } from "../../store/store.ts";
import { isPerson } from "../cases/events.ts";
import { requestVerdictFromElsewhere } from "../cases/request-action.ts";
import type { Action } from "../cases/settle-action.ts";
import { type Standing, standingOfText, type Verdict } from "../cases/verdicts.ts";

/** One of the copies that a card lists. */
export interface Member {
  /** The order of joining. A confirmation holds the last one that it listed. */
  seq: number;
  item: StoredItem;
  standing: Standing;
  /** The latest approval or removal that was asked for on this card. */
  action?: Action;
  /** That action is what holds the item removed. */
  removedHere: boolean;
}

/** Oldest first. */
export async function loadMembers(db: Db, id: string): Promise<Member[]> {
  const joined = db.selectFrom("cardItems").where("cardItems.cardId", "=", id);
  const ids = joined.select("cardItems.itemId");
  const items = await joined
    .innerJoin("items", "items.id", "itemId")
    .selectAll("items")
    .select("cardItems.seq as joinedAs")
    .orderBy("joinedAs")
    .execute();
  if (items.length === 0) return [];
  const verdicts = await db
    .selectFrom("verdicts")
    .selectAll()
    .where("itemId", "in", ids)
    .where("cancelled", "=", false)
    .orderBy("at")
    .orderBy("seq")
    .execute();
  const actions = await db
    .selectFrom("actions")
    .selectAll()
    .where("itemId", "in", ids)
    .where("cardId", "=", id)
    .orderBy("createdAt")
    .execute();
  const latestVerdicts = new Map<string, Verdict>(verdicts.map((verdict) => [verdict.itemId, verdict]));
  const latestActions = new Map(actions.map((action) => [action.itemId, action]));

  return items.map(({ joinedAs, ...item }): Member => {
    const [verdict, action] = [latestVerdicts.get(item.id), latestActions.get(item.id)];
    const removedHere = verdict?.outcome === "removed" && actions.some((own) => own.id === verdict.actionId);
    // An Undo has to approve on Reddit, but it is no judgement that the item is fine.
    const undone = verdict?.undo && verdict.outcome === "approved" && !item.deleted;
    return {
      seq: Number(joinedAs),
      item,
      standing: undone ? { state: "untouched" } : standingOfText(item, verdict),
      action,
      removedHere,
    };
  });
}

/** Still up, approved by nobody, and not already on its way out. */
export function isRemovable({ standing, action }: Member): boolean {
  return standing.state === "untouched" && action?.status !== "pending";
}

export function isUp({ standing }: Member): boolean {
  return standing.state === "untouched" || standing.state === "approved";
}

/** Names the latest "Remove all" that can be undone: its actions were all stored at the same instant. */
export function latestBatch(members: readonly Member[]): number | undefined {
  const removals = members.flatMap((member) => undoableRemoval(member) ?? []);
  const clicked = removals.filter(({ actor }) => isPerson(actor)).map(({ createdAt }) => +createdAt);
  return clicked.length > 0 ? Math.max(...clicked) : removals.map(({ createdAt }) => +createdAt).sort()[0];
}

/** What a "Remove all" removed, and what Modroom has removed for it since. */
export function removedWith(members: readonly Member[], batch: number): Member[] {
  return members.filter((member) => {
    const removal = undoableRemoval(member);
    return removal && (isPerson(removal.actor) ? +removal.createdAt === batch : +removal.createdAt >= batch);
  });
}

function undoableRemoval({ removedHere, action }: Member): Action | undefined {
  return removedHere && action?.status !== "pending" ? action : undefined;
}

/** Returns how many were not being dealt with already. An approval here is always an Undo. Only inside `changeCases`. */
export async function actOnMembers(
  store: Store,
  chosen: readonly Member[],
  { type, cardId, by }: { type: "remove" | "approve"; cardId: string; by: ChatModerator },
): Promise<number> {
  let requested = 0;
  for (const { item } of chosen) {
    const intent = { request: { type }, by, subreddit: item.subreddit, itemId: item.id };
    if (await requestVerdictFromElsewhere(store, { ...intent, undo: type === "approve", cardId })) requested++;
  }
  return requested;
}
