import { sql } from "kysely";
import { RATIO_CHECK } from "../../features/ratio/index.ts";
import type { Rules } from "../../features/rules/format/load.ts";
import { keyOf } from "../../features/rules/format/wiki-places.ts";
import { RULES_CHECK } from "../../features/rules/settings.ts";
import { RulesTally } from "../../features/rules/tally.ts";
import { tryRules } from "../../features/rules/try-rules.ts";
import { InputError } from "../../input/input-error.ts";
import type { Feature } from "../../pipeline/feature.ts";
import type { Db } from "../../store/db/db.ts";
import type { Difference } from "../../store/settings/change-plan.ts";
import { saveDifferences } from "../../store/settings/stored-settings.ts";
import type { AccountEntry, ItemEntry } from "./entry.ts";
import { createFlags, flagSharedCards } from "./flags.ts";
import type { Judge } from "./judge-batch.ts";
import { flagPileOns } from "./pile-ons.ts";
import { readArchive, type UnreadableLine } from "./read-archive.ts";
import { type Coverage, replay, replayable } from "./replay.ts";
import { holdHistories, offlineServices, watchArchived } from "./setting-up.ts";
import { archivedAccount, createStaging, stage } from "./staging.ts";
import { tuneForTrial } from "./tuning.ts";

export interface Trial {
  files: { path: string; bytes: number }[];
  /** None stands for all. */
  subreddits: string[];
  settings: Difference[];
  rules?: Rules;
  features: readonly Feature[];
  /** `total` is 0 where it is not known, as for a pipe. */
  onProgress(step: string, done: number, total: number): void;
}

export interface TrialResult extends Coverage {
  /** The names of the checks that were tried. */
  checks: string[];
  /** All posts and comments, each once. */
  archived: number;
  subreddits: number;
  /** Named, but not in the archive. */
  absent: string[];
  unreadable: { count: number; first: UnreadableLine[] };
  rules?: RulesTally;
  /** The wiki pages that the rules pull in, which cannot be read from here. */
  unreadPages: string[];
}

const STAGED_AT_ONCE = 1000;
const UNREADABLE_NAMED = 5;

/** Runs the checks over archives, in a migrated database that holds nothing else. What they flag stays in it. */
export async function runTrial(db: Db, trial: Trial): Promise<TrialResult> {
  for (const prepare of [createStaging, createFlags, tuneForTrial]) await prepare(db);
  if (trial.settings.length > 0) await saveDifferences(db, trial.settings, { way: "import", by: undefined });
  const unreadable = await stageFiles(db, trial);

  trial.onProgress("Sorting", 0, 0);
  const { rows } = await sql<{ count: number }>`select count(*)::int from archive_items`.execute(db);
  const archived = rows[0]?.count ?? 0;
  const watched = await watchArchived(
    db,
    trial.subreddits.map((name) => name.toLowerCase()),
  );
  const absent = trial.subreddits.filter((name) => !watched.has(name.toLowerCase()));
  if (watched.size === 0) throw await nothingToJudge(db, absent);
  await holdHistories(db);

  const features = replayable(trial.features);
  const rules = trial.rules && new RulesTally();
  let done = 0;
  const coverage = await replay(offlineServices(db, features), {
    watched,
    also: trial.rules && rules && judgeByRules(db, trial.rules, rules),
    onItems(count) {
      done += count;
      trial.onProgress("Judging", done, archived);
    },
  });
  for (const { name, cards = [] } of features) for (const card of cards) await flagSharedCards(db, card.name, name);
  await flagPileOns(db);
  const checks = [...features.map(({ name }) => name), RATIO_CHECK, ...(rules ? [RULES_CHECK] : [])];
  const unreadPages = [...new Set(trial.rules?.unread.map(keyOf))];
  return { ...coverage, unreadPages, checks, archived, subreddits: watched.size, absent, unreadable, rules };
}

async function stageFiles(db: Db, { files, onProgress }: Trial): Promise<TrialResult["unreadable"]> {
  const unreadable: TrialResult["unreadable"] = { count: 0, first: [] };
  const total = files.reduce((sum, { bytes }) => sum + bytes, 0);
  let done = 0;
  const listener = {
    onBytes(count: number): void {
      done += count;
      onProgress("Reading", done, total);
    },
    onUnreadable(line: UnreadableLine): void {
      if (unreadable.count++ < UNREADABLE_NAMED) unreadable.first.push(line);
    },
  };
  const waiting: (ItemEntry | AccountEntry)[] = [];
  let staging = Promise.resolve();
  for (const { path } of files) {
    for await (const entries of readArchive(path, listener)) {
      if (waiting.push(...entries) < STAGED_AT_ONCE) continue;
      await staging;
      // Reading goes on meanwhile. A failure is met at the next turn.
      staging = stage(db, waiting.splice(0));
      staging.catch(() => {});
    }
  }
  await staging;
  await stage(db, waiting);
  return unreadable;
}

function judgeByRules(db: Db, rules: Rules, tally: RulesTally): Judge {
  const past = { db, lacks: "the archive does not show", account: (name: string) => archivedAccount(db, name) };
  return async (subject) => {
    const tried = await tryRules(rules, subject, past);
    tally.add(subject.item, tried);
    return tried?.found ?? [];
  };
}

async function nothingToJudge(db: Db, named: string[]): Promise<InputError> {
  const { rows } = await sql<{ subreddit: string }>`
    select subreddit from archive_items group by 1 order by count(*) desc, 1 limit 5`.execute(db);
  if (rows.length === 0) return new InputError("The archive has only accounts, and no post or comment to judge.");
  const listed = (names: string[]): string => names.map((name) => `r/${name}`).join(", ");
  const largest = listed(rows.map(({ subreddit }) => subreddit));
  return new InputError(`The archive has nothing from ${listed(named)}. It has most from ${largest}.`);
}
