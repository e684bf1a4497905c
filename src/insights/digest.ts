import type { Card } from "../chat/card.ts";
import type { Store } from "../db/store.ts";
import type { Db } from "../db/tables.ts";

export const DIGEST_CARD = "digest";

export async function drawDigest(_db: Db, _id: string): Promise<Card | undefined> {
  return undefined;
}

export async function startDigest(_store: Store): Promise<void> {}
