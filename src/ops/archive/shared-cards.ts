import { sql } from "kysely";
import type { Subject } from "../../pipeline/check.ts";
import { callEach } from "../../pipeline/despite-failures.ts";
import { cardSourcesOf, type Services } from "../../pipeline/feature.ts";

export function announceNewItems(services: Services, subjects: Subject[]): Promise<void> {
  return callEach(services.features, ({ onNewItems }) => onNewItems?.(services, subjects));
}

/**
 * Announces a whole batch, and then takes back those of its items that landed on a card of several, such as a
 * campaign's: they may have got there through a later one. Returns their ids, to be announced again one by one.
 */
export async function announceAllButCopies(services: Services, subjects: Subject[]): Promise<Set<string>> {
  const { store, features } = services;
  const { db } = store;
  const mark = await sql<{ seq: string }>`select coalesce(max(seq), 0) as seq from card_items`.execute(db);
  await announceNewItems(services, subjects);
  const { rows } = await sql<{ itemId: string }>`
    delete from card_items where seq > ${mark.rows[0]?.seq} and source = any(${cardSourcesOf(features).map(({ name }) => name)})
    returning item_id`.execute(db);
  const landed = new Set(rows.map(({ itemId }) => itemId));
  const copies = subjects.map(({ item }) => item.id).filter((id) => landed.has(id));
  if (copies.length > 0) await callEach(features, ({ onNewItems, erase }) => onNewItems && erase?.(db, copies, true));
  return new Set(copies);
}
