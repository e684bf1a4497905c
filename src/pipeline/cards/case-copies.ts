import type { Button, Line } from "../../chat/card.ts";
import type { Db } from "../../store/db/db.ts";
import { counting } from "../../text/counting.ts";
import { type Case, loadCase } from "../cases/case-log.ts";
import { liveFindings } from "../cases/state.ts";
import { memberActionLines } from "./member-lines.ts";
import { isRemovable, isUp, latestBatch, loadMembers, type Member } from "./members.ts";

const LINKS_ON_A_CARD = 3;

/** The copies on a case's card, with its own item. One that was edited since counts only while a check still objects to it. */
export async function copiesOn(db: Db, { cardId, itemId, state }: Case): Promise<Member[]> {
  if (!state.findings.some(({ gathers }) => gathers)) return [];
  const members: Member[] = [];
  for (const member of await loadMembers(db, cardId)) {
    const { item, removedHere } = member;
    if (!item.revisedAt || item.id === itemId || removedHere || (await isStillCopy(db, item.id, cardId)))
      members.push(member);
  }
  return members;
}

async function isStillCopy(db: Db, itemId: string, cardId: string): Promise<boolean> {
  const own = await loadCase(db, "itemId", itemId);
  return own?.state.joined === cardId && liveFindings(own.state).length > 0;
}

export function copyLines({ itemId }: Case, members: readonly Member[]): Line[] {
  const others = members.filter(({ item }) => item.id !== itemId);
  if (others.length === 0) return [];
  const accounts = new Set(members.map(({ item }) => item.authorKey ?? item.id)).size;
  const copies = others.length === 1 ? "1 more copy" : `${others.length} more copies`;
  const latest = others
    .filter(({ item }) => !item.deleted)
    .slice(-LINKS_ON_A_CARD)
    .reverse();
  return [
    [
      { bold: `${copies} here${accounts > 1 ? `, from ${counting(accounts, "account")} in all` : ""}` },
      `, ${others.filter(isUp).length} still up`,
      ...latest.flatMap(({ item }, at) => [" · ", { link: item.permalink, label: at === 0 ? "latest" : "earlier" }]),
    ],
    ...memberActionLines(others),
  ];
}

export function copyButtons({ cardId, itemId, state }: Case, members: readonly Member[]): Button[] {
  const others = members.filter(({ item }) => item.id !== itemId);
  const spared = state.decision !== undefined && state.decision.outcome !== "removed";
  const batch = latestBatch(others);
  return [
    ...(others.some(isRemovable) && !spared
      ? [{ id: `copies-ask:${cardId}`, label: "Remove all", style: "danger" } as const]
      : []),
    ...(batch ? [{ id: `copies-restore:${cardId}:${batch}`, label: "Undo all" }] : []),
  ];
}
