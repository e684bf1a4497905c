import { Migrator } from "kysely/migration";
import { expect, test } from "vitest";
import { migrations } from "../../migrations/index.ts";
import { inSession } from "../../src/ops/backup/session.ts";
import { fingerprint } from "../../src/text/fingerprint.ts";
import { createDatabase, query } from "../support/database.ts";
import { createWorld, MOD } from "../support/world.ts";

// Each text with the form in which 0.1.0 stored it.
const PITCH = [
  "Купите наш новый товар прямо сейчас, друзья: https://shop.example/a",
  "купите наш новыи товар прямо сеичас друзья httpsshopexamplea",
];
const RANT = [
  "Аnyоnе whо kееps а fеrn in full sun should be barred",
  "аnyоnе whо kееps а fеrn in full sun should be barred",
];

test("what 0.1.0 stored goes on matching, and its recent removals are remembered", async () => {
  const database = await createDatabase();
  await inSession(database, ({ db }) =>
    new Migrator({ db, provider: { getMigrations: async () => migrations } }).migrateTo("0011-privacy"),
  );
  for (const [at, [body, comparable]] of [PITCH, PITCH, RANT].entries()) {
    await query(
      database,
      `insert into items (id, kind, subreddit, author, created_at, body, comparable, permalink, post_id, deleted, listed)
       values ($1, 'comment', 'Plants', $1, now(), $2, $3, 'https://www.reddit.com/r/Plants/comments/a/', 't3_a', false, true)`,
      [`t1_old${at}`, body, comparable],
    );
    await query(database, "insert into campaign_texts values ($1, now(), $2, $3)", [
      `t1_old${at}`,
      comparable,
      fingerprint(comparable, 24),
    ]);
  }
  await query(
    database,
    "insert into verdicts (item_id, outcome, actor, undo, at) values ('t1_old2', 'removed', $1, false, now())",
    [{ kind: "reddit", name: MOD }],
  );

  const world = await (await createWorld({ database })).startWith();
  await expect.poll(() => world.rows("select from removed_texts")).toHaveLength(1);
  world.comment("third", PITCH[0].replace("товар", "тoвap"));
  world.comment("ranter", "Anyone who keeps a fern in full sun should be barred");
  await world.cardsSay("Campaign: the same text from 3 accounts");
  await world.cardsSay("removed the same text before");
});
