import { sql } from "kysely";
import type { Line } from "../../src/chat/card.ts";
import { defineCommand } from "../../src/chat/command.ts";
import { type ChatPlatform, PLATFORM_LABELS } from "../../src/chat/platform.ts";
import { explainSettings } from "../../src/checks/explanations/settings.ts";
import { describeCoverage } from "../../src/checks/repeats/coverage.ts";
import type { Db } from "../../src/db/tables.ts";
import { roughDuration } from "../../src/input/durations.ts";
import { generalSettings } from "../../src/settings/general.ts";
import { valuesOf } from "../../src/settings/section.ts";
import { inForce, loadStoredSettings, type StoredSettings } from "../../src/settings/stored-settings.ts";
import { missingPermissions } from "../../src/subreddits/roster.ts";
import { type Subreddit, watchedSubreddits } from "../../src/subreddits/watch-list.ts";
import { counting } from "../../src/text/counting.ts";
import { VERSION } from "../../src/version.ts";

export const status = defineCommand({
  name: "modroom status",
  description: "Health, the request budget and the watched subreddits",
  options: {},
  async run(_, { store: { db }, reddit, chats }) {
    const [counts, subreddits, stored] = await Promise.all([count(db), watchedSubreddits(db), loadStoredSettings(db)]);
    const { remaining, limit, resetsInMs } = reddit.budget();
    const connections = await Promise.all(chats.map((chat) => describeChat(db, chat)));
    const perSubreddit = subreddits.map((subreddit) => describe(subreddit, stored));
    const body: Line[] = [
      [connections.join(" · ")],
      [`Reddit requests: ${remaining} of ${limit} left, renewed in ${roughDuration(resetsInMs)}`],
      [`Open cases: ${counts.open} · Reddit actions waiting: ${counts.waiting}`],
      [
        `In the last 24 h · Items checked: ${counts.checked} · Failed actions: ${counts.failed} · Unreadable entries: ${counts.unreadable}`,
      ],
      ...(await describeCoverage(db)),
      [{ bold: `Watching ${counting(subreddits.length, "subreddit")}` }],
      // Troubles first: a long list is cut from the end.
      ...perSubreddit.toSorted((a, b) => Number(b.includes("⚠️")) - Number(a.includes("⚠️"))).map((line) => [line]),
    ];
    return { title: `Modroom ${VERSION}`, body };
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

function describe(subreddit: Subreddit, stored: StoredSettings): string {
  const { key, name, lostReason, moderators, botPermissions, backfilled } = subreddit;
  if (lostReason) return `r/${name}: ⚠️ ${lostReason}`;
  if (!moderators || !botPermissions) return `r/${name}: not read yet`;
  const ageMs = Date.now() - Math.min(+subreddit.commentsReadAt, +subreddit.postsReadAt, +subreddit.logReadAt);
  const settings = inForce(stored, key);
  const remarks = [
    `${ageMs > LATE_MS ? "⚠️ " : ""}read ${roughDuration(ageMs)} ago`,
    !backfilled && "still reading its past",
    valuesOf(generalSettings, settings).observeOnly && "observe-only",
    ...missingPermissions(botPermissions, explainSettings(settings).enabled).map(
      (permission) => `⚠️ the bot lacks "${permission}"`,
    ),
  ];
  return `r/${name}: ${remarks.filter(Boolean).join(", ")}`;
}

type Counts = Record<"open" | "waiting" | "checked" | "failed" | "unreadable", string>;

function count(db: Db): Promise<Counts> {
  const dayAgo = sql`now() - interval '1 day'`;
  const rows = (from: ReturnType<typeof sql>) => sql<string>`(select count(*) from ${from})`;
  return db
    .selectNoFrom([
      rows(sql`cases where open`).as("open"),
      rows(sql`actions where status = 'pending'`).as("waiting"),
      sql<string>`(select count(distinct item_id) from measurements where measured_at > ${dayAgo})`.as("checked"),
      rows(sql`actions where status = 'failed' and created_at > ${dayAgo}`).as("failed"),
      rows(sql`unreadable_entries where seen_at > ${dayAgo}`).as("unreadable"),
    ])
    .executeTakeFirstOrThrow();
}
