import { setTimeout as sleep } from "node:timers/promises";
import { type Sandboxes, startSandboxes } from "../../sandbox/sandboxes.ts";
import { spread } from "../figures.ts";
import { JUDGED, NOT_BACKFILLED, type Rig, WORK_DUE, withRig } from "../rig.ts";
import { Traffic } from "./traffic.ts";
import { putRulesInForce } from "./typical-rules.ts";

const SUBREDDITS = 100;
const AUTHORS = 1000;
const BURST = 20_000;
const ROUNDS = [
  { stored: 100_000, withRules: false },
  { stored: 100_000, withRules: true },
  { stored: 1_000_000, withRules: false },
];
const SCORES_ASKED = 100;

/** With the request limit lifted: how fast a backlog is worked off, and how that changes with rules and with ten times the stored data. The argument is how many of these three to run. */
export async function throughput([rounds]: string[]): Promise<void> {
  const stage = await startSandboxes({ rateLimit: 1e9 });
  const traffic = new Traffic([stage.reddit.site], {
    subreddits: SUBREDDITS,
    authors: AUTHORS,
    pastLength: 20,
    trolls: 1,
  });
  await withRig(stage, traffic.subreddits, async (rig) => {
    await rig.start();
    await rig.untilNone(NOT_BACKFILLED);
    for (const { stored, withRules } of ROUNDS.slice(0, Number(rounds ?? ROUNDS.length))) {
      await rig.stop();
      await fill(rig, stored);
      const atStart = await rig.value("select count(*) from items");
      // Each round starts with no history at hand.
      await rig.value("delete from author_histories");
      await (withRules ? putRulesInForce(rig) : rig.value("delete from rule_versions"));
      for (let index = 0; index < BURST; index++) traffic.writeOne(traffic.subreddits[index % SUBREDDITS]);
      const requestsBefore = stage.reddit.requests.length;
      const startMs = await rig.start();
      const startedAt =
        stage.reddit.requests.slice(requestsBefore).find(({ path }) => path.startsWith("/r/"))?.at ?? Date.now();
      const perSecond = (): string => `${Math.round((BURST * 1000) / (Date.now() - startedAt))} items a second`;
      await rig.untilNone(`select ${traffic.written.comments} - (${JUDGED})`);
      const firstPass = perSecond();
      await rig.untilNone(WORK_DUE);
      const histories = stage.reddit.requests
        .slice(requestsBefore)
        .filter(({ path }) => path.endsWith("overview")).length;
      console.log(
        `With ${atStart} items stored, ${withRules ? "five" : "no"} rules, ${traffic.texts}: ready in ${startMs} ms`,
      );
      console.log(
        `  Read, stored and scored: ${firstPass}; with ${histories} histories fetched and all work done: ${perSecond()}`,
      );
      console.log(`  /score: ${spread(await timeScores(stage))}`);
    }
  });
}

/** Old comments by other authors, with their measurements and some removals, until there are so many items. */
async function fill(rig: Rig, items: number): Promise<void> {
  const first = await rig.value("select count(*) from items");
  await rig.value(`
    insert into items (id, kind, subreddit, author, created_at, body, comparable, permalink, post_id, parent_id, deleted, listed, score, score_settled)
    select 't1_old' || n, 'comment', 'sub_' || n % ${SUBREDDITS}, 'old_' || n / 2000 || '_' || n % ${SUBREDDITS},
      now() - interval '1 hour' - interval '40 hours' * random(), repeat('word ', 25), repeat('word ', 25),
      'https://www.reddit.com/', 't3_old' || n / 50, 't3_old' || n / 50, false, true, 1, true
    from generate_series(${first}, ${items - 1}) as n;
    insert into measurements (item_id, check_name, measured, measured_at)
    select 't1_old' || n, 'repeats', '{"count": 1, "basis": "full"}', now() - interval '2 days' from generate_series(${first}, ${items - 1}) as n;
    insert into measurements (item_id, check_name, measured, measured_at)
    select 't1_old' || n, 'score', '{"counted": 20, "removed": 1}', now() - interval '2 days' from generate_series(${first}, ${items - 1}) as n;
    insert into verdicts (item_id, outcome, actor, undo, at)
    select 't1_old' || n, 'removed', '{"kind": "reddit", "name": "a_moderator"}', false, now() from generate_series(${first}, ${items - 1}, 17) as n`);
  await rig.value("vacuum analyze");
  await rig.value("checkpoint");
}

async function timeScores({ slack }: Sandboxes): Promise<number[]> {
  const times: number[] = [];
  for (let index = 0; index < SCORES_ASKED; index++) {
    await sleep(20);
    const startedAt = performance.now();
    const { text } = await (await slack.command(`/score old_${10 + (index % 30)}_${index} sub_${index}`)).reply();
    times.push(performance.now() - startedAt);
    if (!/User Score \d/.test(text)) throw new Error(`The answer holds no score: ${text}`);
  }
  return times;
}
