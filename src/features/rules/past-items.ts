import { type RawBuilder, sql } from "kysely";
import type { Outcome } from "../../pipeline/cases/events.ts";
import { batched, byQuestion, numbered } from "../../store/db/batched.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";

// Stored items as they stood at some time. Approvals and removals have a time; scores, flairs and reports have none.

type Row = StoredItem & { at: number; verdicts: { outcome: Outcome; by: string; due: boolean }[] | null };

/** Latest first. Needs a column `known` beside it. */
const VERDICTS: RawBuilder<unknown> = sql`(
  select json_agg(json_build_object('outcome', outcome, 'by', actor->>'name', 'due', verdicts.at <= known and not cancelled)
    order by verdicts.at desc, verdicts.seq desc)
  from verdicts where item_id = items.id) as verdicts`;

/** Undefined for an item that is not stored, has lost its text, or was yet to be written. */
export const itemAsOf = batched(
  async (db, asked: readonly { id: string; known: Date }[]): Promise<(StoredItem | undefined)[]> => {
    const { rows } = await sql<Row>`
      select asked.at, items.*, ${VERDICTS}
      from jsonb_to_recordset(${numbered(asked)}) as asked(at int, id text, known timestamptz)
        join items on items.id = asked.id
      where created_at <= known and (deleted or text_since is not null or loaned_at is not null)`.execute(db);
    return byQuestion(asked, rows).map(([row]) => row && rewound(row));
  },
);

/** The item and what its author wrote before it, newest first, as far back as `since`. */
export const historyAsOf = batched(
  async (
    db,
    asked: readonly { item: StoredItem; known: Date; since: Date; most: number }[],
  ): Promise<StoredItem[][]> => {
    const questions = asked.map(({ item, ...rest }) => ({
      ...rest,
      own: item.id,
      who: item.authorKey,
      until: item.createdAt,
      place: item.seq,
    }));
    const { rows } = await sql<Row>`
      select asked.at, past.*
      from jsonb_to_recordset(${numbered(questions)})
          as asked(at int, own text, who text, since timestamptz, until timestamptz, place bigint, known timestamptz, most int),
        lateral (
          select items.*, ${VERDICTS} from items
          where author_key = who and created_at between since and until
            and not (created_at = until and listed and seq > place) and (id = own or not (off_profile or deleted))
          order by created_at desc, seq desc limit most
        ) as past`.execute(db);
    return byQuestion(asked, rows).map((history) => history.map(rewound));
  },
);

/** An item without any verdict goes by what Reddit showed of it. */
function rewound({ at: _, verdicts, ...item }: Row): StoredItem {
  if (!verdicts) return item;
  const latest = verdicts.find(({ due }) => due);
  const by = (outcome: Outcome): string | null => (latest?.outcome === outcome ? latest.by : null);
  const traits = by("removed") ? item.traits : { ...item.traits, spam: false, filtered: false };
  return { ...item, removedBy: by("removed"), approvedBy: by("approved"), traits };
}
