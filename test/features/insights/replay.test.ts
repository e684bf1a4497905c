import * as fc from "fast-check";
import { sql } from "kysely";
import { Migrator } from "kysely/migration";
import { expect, test } from "vitest";
import { migrations } from "../../../migrations/index.ts";
import { FEATURES } from "../../../src/app/features.ts";
import { replay, total } from "../../../src/features/insights/replay/replay.ts";
import { scoreSpread } from "../../../src/features/insights/stats/figures.ts";
import { addToPeaks } from "../../../src/features/ratio/peaks.ts";
import { isDogpiled } from "../../../src/features/ratio/ratio.ts";
import { repeatsCheck } from "../../../src/features/repeats/check.ts";
import { scoreCheck } from "../../../src/features/score/check.ts";
import { noteLatestScores } from "../../../src/features/score/latest-scores.ts";
import { storeMeasurements } from "../../../src/pipeline/judging/measurements.ts";
import { migrate } from "../../../src/store/db/database.ts";
import { bareDatabase, insertItem, insertVerdict } from "../../support/past.ts";
import { minutesAgo } from "../../support/world.ts";

const TRIALS = new Map(FEATURES.flatMap(({ trials = [] }) => trials).map((trial) => [trial.key, trial]));
const MODERATOR = { kind: "reddit", name: "a_mod" };
const RUNS = { numRuns: 40 };

const tryOut = (db, key, value, settings = new Map(), subreddit = "plants") =>
  replay(db, { key, value, trial: TRIALS.get(key) }, new Map([[subreddit, settings]]), new Date());

const stored = async (db, itemId) =>
  (await db.selectFrom("measurements").select("measured").where("itemId", "=", itemId).executeTakeFirst()).measured;

async function judge(db, check, item, settings = new Map(), backfilled = true) {
  const subreddit = { key: item.subredditKey, backfilled };
  return check.judge(db, { item, subreddit, settings, now: new Date(), historyAsked: new Date(0) });
}

/** Measures under one set of values, then holds each key's replay against the live check under the tried value. */
async function expectAgreement(db, check, item, present, tried, backfilled = true) {
  const settings = new Map(Object.entries(present));
  const { measured } = await judge(db, check, item, settings, backfilled);
  await storeMeasurements(db, FEATURES.find((feature) => feature.check === check).name, [[item.id, measured]]);
  const seen = [];
  for (const [key, value] of Object.entries(tried)) {
    const { needs, verb } = TRIALS.get(key);
    const live = async (values) => {
      const { proposal } = await judge(db, check, item, needs ? new Map(values).set(needs, true) : values, backfilled);
      const type = { reported: "report", removed: "remove", "added a mod note for": "note" }[verb];
      return Number((type ? proposal?.actions.some((action) => action.type === type) : proposal?.finding.alert) ?? 0);
    };
    const result = await tryOut(db, key, value, settings, item.subredditKey);
    const expected = [await live(settings), await live(new Map(settings).set(key, value))];
    expect([key, total(result.all), total(result.present), total(result.tried)]).toEqual([key, 1, ...expected]);
    seen.push(expected.join());
  }
  return seen;
}

test("a replay of the score decides as the live check does", async () => {
  const db = await bareDatabase();
  const threshold = fc.constantFrom(0, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 1);
  const values = fc.record(
    Object.fromEntries(
      ["alert", "report", "remove"].flatMap((name) => [
        [`score.${name}`, fc.boolean()],
        [`score.${name}Threshold`, threshold],
      ]),
    ),
  );
  const seen = [];
  let run = 0;
  const pasts = fc.array(fc.boolean(), { minLength: 4, maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(pasts, values, values, fc.nat(3), async (past, present, tried, backfilled) => {
      const subreddit = `sub_${run++}`;
      for (const [index, removed] of past.entries()) {
        await insertItem(db, { id: `${subreddit}_${index}`, subreddit, createdAt: minutesAgo(60 - index) });
        if (removed) await insertVerdict(db, `${subreddit}_${index}`, "removed", MODERATOR, { at: minutesAgo(5) });
      }
      const item = await insertItem(db, { id: subreddit, subreddit });
      seen.push(...(await expectAgreement(db, scoreCheck, item, present, tried, backfilled > 0)));
    }),
    RUNS,
  );
  expect(new Set(seen)).toEqual(new Set(["0,0", "0,1", "1,0", "1,1"]));
});

test("a replay of repeats decides as the live check does", async () => {
  const db = await bareDatabase();
  const threshold = fc.record({ sign: fc.constantFrom(">=", ">", "=", "<", "<="), limit: fc.nat(5) });
  const values = fc.record({ threshold, remove: fc.boolean(), modnote: fc.boolean() });
  const texts = { A: "buy our cheap seeds today at half price", x: "water it less and move it to a window" };
  const seen = [];
  let run = 0;
  const situation = fc.record({
    past: fc.array(fc.constantFrom("A", "x"), { maxLength: 9, size: "max" }),
    kind: fc.constantFrom("comment", "post"),
    profile: fc.constantFrom("available", "available", "suspended", undefined),
    useItemAsReference: fc.boolean(),
  });
  await fc.assert(
    fc.asyncProperty(situation, values, values, async ({ past, kind, profile, useItemAsReference }, present, tried) => {
      const name = `run_${run++}`;
      let item: unknown;
      for (const [index, mark] of [...past, "A"].entries()) {
        const text = { body: texts[mark], comparable: texts[mark], createdAt: minutesAgo(60 - index) };
        item = await insertItem(db, { id: `${name}_${index}`, kind, subreddit: name, author: name, ...text });
      }
      const history = {
        authorKey: name,
        fetchedAt: new Date(),
        depth: 100,
        complete: true,
        reachesBackTo: new Date(0),
      };
      if (profile)
        await db
          .insertInto("authorHistories")
          .values({ ...history, availability: profile })
          .execute();
      const keyed = (own) => Object.fromEntries(Object.entries(own).map(([key, v]) => [`repeats.${kind}s.${key}`, v]));
      const counting = { "repeats.useItemAsReference": useItemAsReference, "repeats.gapAllowance": 0 };
      seen.push(...(await expectAgreement(db, repeatsCheck, item, { ...keyed(present), ...counting }, keyed(tried))));
    }),
    RUNS,
  );
  expect(new Set(seen)).toEqual(new Set(["0,0", "0,1", "1,0", "1,1"]));
});

test("a post counts if one reading met all three tests while it could get a card", async () => {
  const db = await bareDatabase();
  const reading = fc.record({
    comments: fc.nat(40),
    reactions: fc.option(fc.nat(12)),
    upvoteShare: fc.option(fc.constantFrom(0.5, 0.6, 0.7, 0.8)),
    locked: fc.constantFrom(false, false, false, true),
  });
  const thresholds = fc.record({
    minComments: fc.integer({ min: 1, max: 35 }),
    threshold: fc.constantFrom(0, 2, 3.5, 8),
    maxUpvoteRatio: fc.constantFrom(0.5, 0.6, 0.7),
  });
  const seen = new Set();
  let run = 0;
  await fc.assert(
    fc.asyncProperty(fc.array(reading, { minLength: 1 }), thresholds, async (readings, values) => {
      const id = `post_${run++}`;
      await insertItem(db, { id, kind: "post", subreddit: id });
      for (const { locked, ...figures } of readings) {
        await db.updateTable("items").set({ locked }).where("id", "=", id).execute();
        await addToPeaks(db, [[id, figures]]);
      }
      const settings = new Map(Object.entries(values).map(([name, value]) => [`ratio.${name}`, value]));
      const live = readings.some((one) => !one.locked && isDogpiled(one, values));
      expect(total((await tryOut(db, "ratio.threshold", values.threshold, settings, id)).tried)).toBe(Number(live));
      seen.add(live);
    }),
    RUNS,
  );
  expect(seen.size).toBe(2);
});

test("judging an item again adds what the backfill found, but never what was decided afterwards", async () => {
  const db = await bareDatabase();
  for (let index = 0; index < 5; index++) await insertItem(db, { id: `old_${index}`, createdAt: minutesAgo(60) });
  const item = await insertItem(db, { id: "new" });
  const measure = async (backfilled) => {
    const judgement = await judge(db, scoreCheck, item, new Map(), backfilled);
    await storeMeasurements(db, "score", [[item.id, judgement.measured]]);
    await noteLatestScores(db, [item.id]);
    return judgement;
  };
  await measure(false);
  await insertVerdict(db, "old_0", "removed", MODERATOR, { at: minutesAgo(30) });
  await insertVerdict(db, "old_1", "removed", MODERATOR, { at: minutesAgo(-1) });
  await db.updateTable("items").set({ removedBy: "a_mod" }).where("id", "in", ["old_0", "old_1"]).execute();
  expect((await measure(true)).proposal.finding.summary).toContain("2 of 5");
  expect(await stored(db, "new")).toEqual({ counted: 5, removed: 1 });
  await db.updateTable("items").set({ removedBy: "reddit" }).where("id", "=", "old_2").execute();
  await measure(true);
  expect(await stored(db, "new")).toEqual({ counted: 5, removed: 1 });

  // A count on stored items gives way to one on the profile, and that one stands.
  const counts = [
    { count: 3, basis: "stored", provisional: true },
    ...[2, 1].map((count) => ({ count, basis: "full" })),
  ];
  for (const measured of counts) await storeMeasurements(db, "repeats", [["old_4", measured]]);
  expect(await stored(db, "old_4")).toEqual({ count: 2, basis: "full" });

  // An older comment that is judged late does not become its author's latest.
  const spread = () => scoreSpread(db, { since: minutesAgo(999) });
  await storeMeasurements(db, "score", [["old_3", { counted: 5, removed: 5 }]]);
  await noteLatestScores(db, ["old_3"]);
  expect(await spread()).toEqual({ clean: 0, bands: [0, 0, 1, 0, 0, 0, 0, 0, 0, 0] });
  await insertItem(db, { id: "newer" });
  await storeMeasurements(db, "score", [["newer", { counted: 6, removed: 0 }]]);
  await noteLatestScores(db, ["newer"]);
  expect(await spread()).toEqual({ clean: 1, bands: Array(10).fill(0) });
});

test("what the previous release stored is read after the upgrade", async () => {
  const db = await bareDatabase({ migrated: false });
  const provider = { getMigrations: async () => migrations };
  await new Migrator({ db: db.withoutPlugins(), provider }).migrateTo("0004-ratio");
  await insertItem(db, { id: "comment" });
  await insertItem(db, { id: "post", kind: "post" });
  await insertItem(db, { id: "sticky", kind: "post", official: true });
  await sql`insert into measurements values
    ('comment', 'score', '{"counted": 10, "removed": 5}'), ('comment', 'repeats', '{"count": 4, "basis": "full"}'),
    ('post', 'repeats', '{"count": null, "basis": "unavailable"}'),
    ('post', 'ratio', '{"comments": 30, "reactions": 10, "upvoteShare": 0.6}'),
    ('sticky', 'ratio', '{"comments": 30, "reactions": 10, "upvoteShare": 0.6}')`.execute(db);
  const need = { itemId: "comment", depth: 100, freshSince: 5 };
  await sql`create schema pgboss; create table pgboss.job (name text, data jsonb)`.execute(db);
  await sql`insert into pgboss.job values ('history', ${{ ...need, author: "troll", urgency: 4 }})`.execute(db);
  await migrate(db);
  expect((await sql`select data from pgboss.job`.execute(db)).rows).toEqual([{ data: { needs: [need], urgency: 4 } }]);

  const counts = async (key, value) => {
    const { present, tried, lastReadingOnly } = await tryOut(db, key, value);
    return [total(present), total(tried), lastReadingOnly];
  };
  expect(await counts("score.alertThreshold", 0.6)).toEqual([1, 0, 0]);
  expect(await counts("repeats.comments.remove", true)).toEqual([0, 1, 0]);
  expect(await counts("repeats.posts.threshold", { sign: "<", limit: 2 })).toEqual([0, 0, 0]);
  expect(await counts("ratio.threshold", 3)).toEqual([1, 0, 1]);
  expect((await scoreSpread(db, { since: minutesAgo(9) })).bands[5]).toBe(1);
  await addToPeaks(db, [["post", { comments: 31, reactions: 90, upvoteShare: 0.9 }]]);
  expect(await counts("ratio.threshold", 3)).toEqual([1, 0, 0]);
});
