import { sql } from "kysely";
import { sameName } from "../../input/names.ts";
import { isPerson } from "../../pipeline/cases/events.ts";
import type { Verdict } from "../../pipeline/cases/verdicts.ts";
import type { Services } from "../../pipeline/feature.ts";
import { type Db, insertNew } from "../../store/db/db.ts";
import { findItems, type StoredItem } from "../../store/items/stored-items.ts";
import { isErased } from "../../store/items/text-retention.ts";
import { inForce, TEAM } from "../../store/settings/section.ts";
import { loadStoredSettings } from "../../store/settings/stored-settings.ts";
import { isPitch } from "../../text/conversation.ts";
import { isAdmin } from "../../text/reddit-site.ts";
import { wordsOf } from "../../text/words.ts";
import { cluesOf, fingerprintOf } from "./fingerprint.ts";
import { findRemovals } from "./lookup.ts";
import { removedBeforeSettings } from "./settings.ts";

/** A longer comment that sells nothing was removed for what it says, not for the source that it cites. */
const MOST_WORDS_BESIDE_A_LINK = 40;

/** Keeps a fingerprint of each of these items that a person has removed, and drops those that have been restored. */
export async function followVerdicts({ store: { db } }: Services, itemIds: readonly string[]): Promise<void> {
  const { rows: verdicts } = await sql<Verdict>`
    select distinct on (item_id) * from verdicts where item_id = any(${itemIds})
    order by item_id, cancelled, at desc, seq desc`.execute(db);
  if (verdicts.length === 0) return;
  const isTheTeams = ({ actor, undo, cancelled }: Verdict): boolean =>
    isPerson(actor) && !undo && !cancelled && !(actor.kind === "reddit" && isAdmin(actor.name));
  const restored = verdicts.filter((verdict) => verdict.outcome === "approved" || !isTheTeams(verdict));
  await forget(
    db,
    restored.map(({ itemId }) => itemId),
  );

  const decided = new Map(verdicts.filter(isTheTeams).map((verdict) => [verdict.itemId, verdict]));
  const items = decided.size > 0 ? await findItems(db, [...decided.keys()]) : [];
  const judged = items.flatMap((item) => {
    const verdict = decided.get(item.id);
    return verdict && !isErased(item) ? { item, verdict } : [];
  });
  await remember(
    db,
    judged.filter(({ verdict }) => verdict.outcome === "removed"),
  );
  const approved = judged.filter(({ verdict }) => verdict.outcome === "approved");
  await Promise.all(approved.map(({ item, verdict }) => forgetMatches(db, item, verdict.at)));
}

async function remember(db: Db, removed: readonly { item: StoredItem; verdict: Verdict }[]): Promise<void> {
  if (removed.length === 0) return;
  const stored = await loadStoredSettings(db, [TEAM, ...new Set(removed.map(({ item }) => item.subredditKey))]);
  const rows = removed.map(async ({ item, verdict: { actor, at } }) => {
    const { enabled, ignoredMods } = removedBeforeSettings.valuesIn(inForce(stored, item.subredditKey));
    const ignored = actor.kind === "reddit" && ignoredMods.some((name) => sameName(name, actor.name));
    const clues = enabled && !ignored && (await cluesOf(db, item));
    if (!clues) return [];
    const { words, keys } = clues;
    const linkKeys = isPitch(words) || wordsOf(words).length <= MOST_WORDS_BESIDE_A_LINK ? clues.linkKeys : [];
    const removal = { itemId: item.id, removedAt: at, removedBy: JSON.stringify(actor), keys };
    return { ...removal, ...fingerprintOf({ ...clues, linkKeys }) };
  });
  // In one order, so that two workers with the same items cannot deadlock.
  const sorted = (await Promise.all(rows)).flat().sort((a, b) => (a.itemId < b.itemId ? -1 : 1));
  if (sorted.length > 0) await insertNew(db, "removedTexts", sorted);
}

/** To approve the same words again is to say that they are fine. To approve a warning about a link is not. */
async function forgetMatches(db: Db, item: StoredItem, approvedAt: Date): Promise<void> {
  const matches = await findRemovals(db, item, approvedAt);
  const same = matches.filter(({ by, removal }) => by === "text" && removal.subredditKey === item.subredditKey);
  const ids = same.map(({ removal }) => removal.itemId);
  // Without keys nothing finds it, and the row keeps the removal from being remembered again.
  if (ids.length > 0) await db.updateTable("removedTexts").set({ keys: [] }).where("itemId", "in", ids).execute();
}

export async function forget(db: Db, itemIds: readonly string[]): Promise<void> {
  if (itemIds.length > 0)
    await db.deleteFrom("removedTexts").where("itemId", "=", sql<string>`any(${itemIds})`).execute();
}
