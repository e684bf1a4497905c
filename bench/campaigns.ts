import { sql } from "kysely";
import { findCandidates, type IndexedText } from "../src/features/campaigns/text-index.ts";
import { DAY } from "../src/input/durations.ts";
import type { Db } from "../src/store/db/db.ts";
import { searchKeys } from "../src/text/fingerprint.ts";
import { comparable } from "../src/text/normalise.ts";
import { sameness } from "../src/text/sameness.ts";
import { TextMatcher } from "../src/text/text-matcher.ts";
import { withDatabase } from "./database.ts";
import { percentile, spread } from "./figures.ts";
import { Prose } from "./prose.ts";

const SIZES = [10_000, 100_000];
const BATCH = 5000;
const FLOOD = 1000;
const LOOKUPS = 1000;
const MATCH_SCORE = 90;

/** The worst case: every stored item is long enough to be indexed, and all lie within the window. */
export function campaigns(): Promise<void> {
  const prose = new Prose();
  const createdAt = new Date();
  const indexed = (itemId: string, draft: () => string): IndexedText => {
    const text = comparable(draft());
    return text.split(" ").length >= 8
      ? { itemId, createdAt, comparable: text, keys: searchKeys(text, []), lines: [] }
      : indexed(itemId, () => prose.text());
  };
  return withDatabase(async (db) => {
    let originals: IndexedText[] = [];
    let stored = 0;
    for (const size of SIZES) {
      await whileUnindexed(db, async () => {
        for (; stored < size; stored += BATCH) {
          const texts = Array.from({ length: BATCH }, (_, index) =>
            indexed(`t1_${stored + index}`, () => prose.text()),
          );
          await store(db, texts);
          originals = texts.slice(0, LOOKUPS);
        }
      });
      const times: number[] = [];
      for (let lookup = 0; lookup < LOOKUPS; lookup++) {
        const text = indexed("t1_new", () => prose.text());
        const startedAt = performance.now();
        await findAlike(db, text);
        times.push(performance.now() - startedAt);
      }
      console.log(
        `Lookup among ${size}: median ${percentile(times, 0.5).toFixed(2)} ms, 95% within ${percentile(times, 0.95).toFixed(2)} ms`,
      );
    }
    await timeFlood(db, (id) => indexed(id, () => `${originals[0]?.comparable} ${prose.word()}`));
    for (const changes of [1, 2, 3]) {
      let [alike, found] = [0, 0];
      for (const original of originals.slice(1)) {
        const words = original.comparable.split(" ");
        for (let change = 0; change < changes; change++) words[prose.below(words.length)] = prose.word();
        const copy = indexed("t1_copy", () => words.join(" "));
        if (sameness(original.comparable, copy.comparable) < MATCH_SCORE) continue;
        alike++;
        if ((await findAlike(db, copy)).includes(original.itemId)) found++;
      }
      console.log(`Copies with ${changes} of their words changed: ${found} of ${alike} found`);
    }
  });
}

async function findAlike(db: Db, text: IndexedText): Promise<string[]> {
  const matcher = new TextMatcher(text.comparable, MATCH_SCORE);
  const candidates = await findCandidates(db, { text, windowMs: DAY });
  return candidates.flatMap((other) => (matcher.match(other.comparable) === undefined ? [] : other.itemId));
}

async function timeFlood(db: Db, copy: (id: string) => IndexedText): Promise<void> {
  await store(
    db,
    Array.from({ length: FLOOD }, (_, index) => copy(`t1_flood${index}`)),
  );
  const times: number[] = [];
  for (let lookup = 0; lookup < 20; lookup++) {
    const startedAt = performance.now();
    await findAlike(db, copy("t1_new"));
    times.push(performance.now() - startedAt);
  }
  console.log(`Lookup of a text with ${FLOOD} copies: ${spread(times)}`);
}

/** Building the index afterwards is many times quicker than keeping it up row by row. */
async function whileUnindexed(db: Db, load: () => Promise<void>): Promise<void> {
  const { rows } = await sql<{
    indexdef: string;
  }>`select indexdef from pg_indexes where indexname = 'campaign_texts_by_key'`.execute(db);
  await sql`drop index campaign_texts_by_key`.execute(db);
  await load();
  await sql.raw(`set maintenance_work_mem = '1GB'; ${rows[0]?.indexdef}; analyze; checkpoint`).execute(db);
}

async function store(db: Db, texts: IndexedText[]): Promise<void> {
  await sql`
    with texts as (
      select * from jsonb_to_recordset(${JSON.stringify(texts)}) as t("itemId" text, "createdAt" timestamptz, comparable text, keys integer[])
    ), stored as (
      insert into items (id, kind, subreddit, created_at, body, permalink, post_id, deleted, listed)
      select "itemId", 'comment', 'bench', "createdAt", '', '', 't3_post', false, true from texts
    )
    insert into campaign_texts select * from texts`.execute(db);
}
