import { sql } from "kysely";
import { type Line, says } from "../../src/chat/card.ts";
import { type ChatPlatform, PLATFORM_LABELS } from "../../src/chat/platform.ts";
import { describeCoverage } from "../../src/features/repeats/coverage.ts";
import { roughDuration } from "../../src/input/durations.ts";
import { currentCounts } from "../../src/ops/monitoring/health.ts";
import { currentPause } from "../../src/pipeline/actions/pause.ts";
import { type ButtonHandler, defineCommand, type Feature, permissionsFor } from "../../src/pipeline/feature.ts";
import { backfillProgress } from "../../src/pipeline/intake/backfill.ts";
import { FAILED_JOBS_NOTICE, resolveNotice } from "../../src/pipeline/notices.ts";
import { WITHOUT } from "../../src/reddit/capabilities.ts";
import { type FailedJobs, failedJobs, retryFailedJobs } from "../../src/store/jobs/parked-jobs.ts";
import { generalSettings } from "../../src/store/settings/general.ts";
import { inForce, type SettingValues } from "../../src/store/settings/section.ts";
import { loadStoredSettings } from "../../src/store/settings/stored-settings.ts";
import { type Db, inTransaction } from "../../src/store/store.ts";
import { missingPermissions } from "../../src/store/subreddits/roster.ts";
import { type Subreddit, watchedSubreddits } from "../../src/store/subreddits/watch-list.ts";
import { counting } from "../../src/text/counting.ts";
import { VERSION } from "../../src/version.ts";
import { describePause } from "./pause.ts";

export const status = defineCommand({
  name: "modroom status",
  description: "Health, the request budget and the watched subreddits",
  options: {},
  async run(_, { store: { db }, reddit, chats, features }) {
    const [counts, subreddits, stored] = await Promise.all([
      currentCounts(db, features),
      watchedSubreddits(db),
      loadStoredSettings(db),
    ]);
    const [checked, givenUp] = await Promise.all([itemsChecked(db), failedJobs(db)]);
    const { remaining, limit, resetsInMs } = reddit.budget();
    const connections = await Promise.all(chats.map((chat) => describeChat(db, chat)));
    const pastRead = await backfillProgress(db);
    const perSubreddit = subreddits.map((subreddit) =>
      describe(subreddit, inForce(stored, subreddit.key), pastRead, features),
    );
    const pause = await currentPause(db);
    const body: Line[] = [
      ...(pause ? [[`⏸️ Automatic writes are ${describePause(pause)}.`]] : []),
      [connections.join(" · ")],
      ...(givenUp.length > 0 ? [describeFailedJobs(givenUp)] : []),
      [`Reddit requests: ${remaining} of ${limit} left, renewed in ${roughDuration(resetsInMs)}`],
      ...(reddit.lacks.length > 0 ? [[`Through the connector, which lacks: ${reddit.lacks.join(", ")}.`]] : []),
      [`Open cases: ${counts.open} · Reddit actions waiting: ${counts.waiting}`],
      [
        `In the last 24 h · Items checked: ${checked} · Failed actions: ${counts.failed} · Unreadable entries: ${counts.unreadable}`,
      ],
      ...(await describeCoverage(db)),
      [{ bold: `Watching ${counting(subreddits.length, "subreddit")}` }],
      // Troubles first: a long list is cut from the end.
      ...perSubreddit.toSorted((a, b) => Number(b.includes("⚠️")) - Number(a.includes("⚠️"))).map((line) => [line]),
    ];
    const buttons = [
      ...(givenUp.length > 0 ? [{ id: `${retryButton.name}:all`, label: "Retry failed jobs" }] : []),
      ...(reddit.lacks.length > 0 ? [{ id: `${lacksButton.name}:all`, label: "What it lacks" }] : []),
    ];
    return { title: `Modroom ${VERSION}`, body, buttons: buttons.length > 0 ? buttons : undefined };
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

function describe(
  subreddit: Subreddit,
  settings: SettingValues,
  pastRead: Map<string, number>,
  features: readonly Feature[],
): string {
  const { key, name, lostReason, moderators, botPermissions, backfilled } = subreddit;
  if (lostReason) return `r/${name}: ⚠️ ${lostReason}`;
  if (!moderators || !botPermissions) return `r/${name}: not read yet`;
  const ageMs = Date.now() - Math.min(+subreddit.commentsReadAt, +subreddit.postsReadAt, +subreddit.logReadAt);
  const remarks = [
    `${ageMs > LATE_MS ? "⚠️ " : ""}read ${roughDuration(ageMs)} ago`,
    !backfilled && `still reading its past (${pastRead.get(key) ?? 0} of up to 1,000 comments, then the mod log)`,
    generalSettings.valuesIn(settings).observeOnly && "observe-only",
    ...missingPermissions(botPermissions, permissionsFor(features, settings)).map(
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

export const retryButton: ButtonHandler = {
  name: "retry-jobs",
  kind: "replies",
  click: (_, { store, log, moderator }) =>
    inTransaction(store, async (store) => {
      const count = await retryFailedJobs(store.db);
      await resolveNotice(store, FAILED_JOBS_NOTICE.topic);
      if (count === 0) return says("There are no failed jobs now.");
      log.info({ count, by: moderator.name }, "Retrying failed jobs");
      return says(`Trying ${counting(count, "job")} again.`);
    }),
};

export const lacksButton: ButtonHandler = {
  name: "route-lacks",
  kind: "replies",
  click: async (_, { reddit }) =>
    reddit.lacks.length === 0
      ? says("Modroom now uses the Data API, which lacks nothing.")
      : {
          title: "What the connector lacks",
          body: reddit.lacks.map((capability) => [{ bold: `Without ${capability}:` }, ` ${WITHOUT[capability]}`]),
        },
};
