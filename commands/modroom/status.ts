import { sql } from "kysely";
import { retryButton } from "../../src/buttons/retry-button.ts";
import type { Line } from "../../src/chat/card.ts";
import { defineCommand } from "../../src/chat/command.ts";
import { type ChatPlatform, PLATFORM_LABELS } from "../../src/chat/platform.ts";
import { explainSettings } from "../../src/checks/explanations/settings.ts";
import { describeCoverage } from "../../src/checks/repeats/coverage.ts";
import type { Db } from "../../src/db/tables.ts";
import { roughDuration } from "../../src/input/durations.ts";
import { backfillProgress } from "../../src/intake/backfill.ts";
import { type FailedJobs, failedJobs } from "../../src/jobs/parked-jobs.ts";
import { currentCounts } from "../../src/monitoring/health.ts";
import { currentPause } from "../../src/outbox/pause.ts";
import { generalSettings } from "../../src/settings/general.ts";
import { valuesOf } from "../../src/settings/section.ts";
import { inForce, loadStoredSettings, type StoredSettings } from "../../src/settings/stored-settings.ts";
import { missingPermissions } from "../../src/subreddits/roster.ts";
import { type Subreddit, watchedSubreddits } from "../../src/subreddits/watch-list.ts";
import { counting } from "../../src/text/counting.ts";
import { VERSION } from "../../src/version.ts";
import { describePause } from "./pause.ts";

export const status = defineCommand({
  name: "modroom status",
  description: "Health, the request budget and the watched subreddits",
  options: {},
  async run(_, { store: { db }, reddit, chats }) {
    const [counts, subreddits, stored] = await Promise.all([
      currentCounts(db),
      watchedSubreddits(db),
      loadStoredSettings(db),
    ]);
    const [checked, givenUp] = await Promise.all([itemsChecked(db), failedJobs(db)]);
    const { remaining, limit, resetsInMs } = reddit.budget();
    const connections = await Promise.all(chats.map((chat) => describeChat(db, chat)));
    const pastRead = await backfillProgress(db);
    const perSubreddit = subreddits.map((subreddit) => describe(subreddit, stored, pastRead));
    const pause = await currentPause(db);
    const body: Line[] = [
      ...(pause ? [[`⏸️ Automatic writes are ${describePause(pause)}.`]] : []),
      [connections.join(" · ")],
      ...(givenUp.length > 0 ? [describeFailedJobs(givenUp)] : []),
      [`Reddit requests: ${remaining} of ${limit} left, renewed in ${roughDuration(resetsInMs)}`],
      [`Open cases: ${counts.open} · Reddit actions waiting: ${counts.waiting}`],
      [
        `In the last 24 h · Items checked: ${checked} · Failed actions: ${counts.failed} · Unreadable entries: ${counts.unreadable}`,
      ],
      ...(await describeCoverage(db)),
      [{ bold: `Watching ${counting(subreddits.length, "subreddit")}` }],
      // Troubles first: a long list is cut from the end.
      ...perSubreddit.toSorted((a, b) => Number(b.includes("⚠️")) - Number(a.includes("⚠️"))).map((line) => [line]),
    ];
    const buttons = givenUp.length > 0 ? [{ id: `${retryButton.name}:all`, label: "Retry failed jobs" }] : undefined;
    return { title: `Modroom ${VERSION}`, body, buttons };
  },
});

async function describeChat(db: Db, chat: ChatPlatform): Promise<string> {
  const stuck = await db
    .selectFrom("cardMessages")
    .select("failure")
    .where("platform", "=", chat.name)
    .where("failure", "is not", null)
    .orderBy("attemptedAt", "desc")
    .execute();
  const trouble = stuck[0] ? `, ⚠️ cards waiting: ${stuck.length} (${stuck[0].failure})` : "";
  return `${PLATFORM_LABELS[chat.name]} ${chat.connected() ? "connected" : "⚠️ not connected"}${trouble}`;
}

const LATE_MS = 60_000;

function describe(subreddit: Subreddit, stored: StoredSettings, pastRead: Map<string, number>): string {
  const { key, name, lostReason, moderators, botPermissions, backfilled } = subreddit;
  if (lostReason) return `r/${name}: ⚠️ ${lostReason}`;
  if (!moderators || !botPermissions) return `r/${name}: not read yet`;
  const ageMs = Date.now() - Math.min(+subreddit.commentsReadAt, +subreddit.postsReadAt, +subreddit.logReadAt);
  const settings = inForce(stored, key);
  const remarks = [
    `${ageMs > LATE_MS ? "⚠️ " : ""}read ${roughDuration(ageMs)} ago`,
    !backfilled && `still reading its past (${pastRead.get(key) ?? 0} of up to 1,000 comments, then the mod log)`,
    valuesOf(generalSettings, settings).observeOnly && "observe-only",
    ...missingPermissions(botPermissions, explainSettings(settings).enabled).map(
      (permission) => `⚠️ the bot lacks "${permission}"`,
    ),
  ];
  return `r/${name}: ${remarks.filter(Boolean).join(", ")}`;
}

async function itemsChecked(db: Db): Promise<string> {
  const { items } = await db
    .selectFrom("measurements")
    .select(sql<string>`count(distinct item_id)`.as("items"))
    .where("measuredAt", ">", sql<Date>`now() - interval '1 day'`)
    .executeTakeFirstOrThrow();
  return items;
}

function describeFailedJobs(failed: FailedJobs[]): Line {
  const total = failed.reduce((sum, { count }) => sum + count, 0);
  const latest = Math.max(...failed.map(({ lastFailedAt }) => +lastFailedAt));
  const kinds = failed.map(({ queue, count }) => `${queue}: ${count}`).join(", ");
  return [
    `⚠️ Gave up on ${counting(total, "job")} (${kinds}), last ${roughDuration(Date.now() - latest)} ago. Modroom's log has the cause.`,
  ];
}
