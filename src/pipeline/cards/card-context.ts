import { sql } from "kysely";
import type { Card } from "../../chat/card.ts";
import type { CardRef } from "../../store/jobs/queues.ts";
import { inTransaction, type Store } from "../../store/store.ts";
import type { Pace } from "../pace.ts";
import { contextQueue } from "./context-lookups.ts";

/** Notes what a card shows beside its own item, and has that looked up if it is new. */
export async function followContext(store: Store, pace: Pace, { source, id }: CardRef, card: Card): Promise<void> {
  const { context } = card;
  if (!context) return void (await store.db.deleteFrom("cardContexts").where("cardId", "=", id).execute());
  const wanted = { authorKey: context.author?.toLowerCase() ?? null, quotedId: context.quotedId ?? null };
  const asked = { ...wanted, waiting: true, askedAt: new Date() };
  await inTransaction(store, async ({ db, jobs }) => {
    const isNew = await db
      .insertInto("cardContexts")
      .values({ cardId: id, source, subreddit: context.subreddit.toLowerCase(), ...asked })
      .onConflict((conflict) =>
        conflict
          .column("cardId")
          .doUpdateSet(asked)
          .where(
            sql<boolean>`(card_contexts.author_key, card_contexts.quoted_id)
              is distinct from (excluded.author_key, excluded.quoted_id)`,
          ),
      )
      .returning("cardId")
      .executeTakeFirst();
    // The cards of one poll share their requests.
    if (isNew) await jobs.enqueue(db, contextQueue, {}, { delayMs: pace.pollMs / 4 });
  });
}
