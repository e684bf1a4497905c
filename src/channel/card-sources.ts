import type { Card } from "../chat/card.ts";
import type { PlatformName } from "../chat/platform.ts";
import type { Db } from "../db/tables.ts";

/** By `CardRef.source`: draws a card as it should look now. */
export type CardSources = Record<string, (db: Db, id: string, platform: PlatformName) => Promise<Card | undefined>>;
