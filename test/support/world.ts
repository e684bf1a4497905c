import pg from "pg";
import { expect, onTestFinished } from "vitest";
import { startSandboxes } from "../../sandbox/sandboxes.ts";
import { FEATURES } from "../../src/app/features.ts";
import { type Service, startService } from "../../src/app/service.ts";
import { createLog } from "../../src/log.ts";
import { readEnvironment } from "../../src/ops/startup/environment.ts";
import { USUAL_PACE } from "../../src/pipeline/pace.ts";
import { createDatabase } from "./database.ts";
import { slowInLulls } from "./lulls.ts";

export const PLATFORMS = ["discord", "slack"];
export const MOD = "reddit_mod";

/** Sixteen times as fast as a deployment. */
export const PACE = { pollMs: 250, outageNoticeMs: 1000, lostRetryMs: 500, requestGapMs: 14 };
/** Reddit's limit, at the tests' pace. */
export const GATEWAY = { requestsPerSecond: 80 };

/** Hurrying all of these in every test would double what an idle service costs. A test names those that it is about. */
const SIDE_QUEUES = [
  "rule-pages",
  "modmail",
  "explanation-scores",
  "young-posts",
  "reply-scores",
  "accounts",
  "erasure",
  "deletions",
  "housekeeping",
];

export const minutesAgo = (minutes) => new Date(Date.now() - minutes * 60_000);

/** The three sandboxes, a database, and the real service to start and stop between them. */
export async function createWorld({
  subreddits = ["Plants"],
  rateLimit = 1_000_000,
  database = undefined,
  hurried = [],
  features = FEATURES,
  route = "data-api",
} = {}) {
  const slowed = (polls) => polls && (polls * USUAL_PACE.pollMs) / PACE.pollMs;
  const atUsualPace = (work) => ({
    ...work,
    everyPolls: slowed(work.everyPolls),
    everyPollsWhenScarce: slowed(work.everyPollsWhenScarce),
  });
  const paced = (work) => (SIDE_QUEUES.includes(work.name) && !hurried.includes(work.name) ? atUsualPace(work) : work);
  const listed = features.map((feature) => ({ ...feature, recurring: feature.recurring?.map(paced) }));
  const sandboxes = await startSandboxes({ rateLimit, connector: route === "connector" ? GATEWAY : undefined });
  const { reddit, chats } = sandboxes;
  const { site, stir } = slowInLulls(reddit);
  const databaseUrl = database ?? (await createDatabase("migrated"));
  const db = new pg.Pool({ connectionString: databaseUrl, max: 1 }).on("error", () => {});
  const logs = [];
  const services: Service[] = [];

  const threads = {};
  const threadIn = (subreddit) => {
    threads[subreddit] ??= site.post({ subreddit, author: "the_op", title: "A thread", createdAt: minutesAgo(9000) });
    return threads[subreddit].fullname;
  };
  for (const name of subreddits) site.addSubreddit(name, { moderators: [MOD] });

  const world = {
    ...sandboxes,
    site,
    logs,
    databaseUrl,
    rows: async (text, values = []) => (await db.query(text, values)).rows,

    /** A second call adds a service, as another process on the same database would be. */
    async start(variables = {}) {
      // Nothing is blanked here, so that a secret which reaches the logger fails the test.
      const log = createLog([], { write: (line) => logs.push(JSON.parse(line)) });
      const all = { ...sandboxes.env, SUBREDDITS: subreddits.join("+"), DATABASE_URL: databaseUrl, ...variables };
      services.push(await startService(readEnvironment(all), log, PACE, listed));
      return world;
    },

    /** Starts, lets the backfill finish, and applies settings like `score.remove on`. */
    async startWith(...settings) {
      await world.start();
      await world.settle();
      for (const setting of settings) expect(await world.ask(`/config set ${setting}`)).toContain("is now");
      return world;
    },

    async stop() {
      await Promise.all(services.splice(0).map((service) => service.stop()));
    },

    /** Waits for a poll that began after this call and for all that it caused, so "nothing happened" can be asserted. */
    async settle() {
      const behind = `select key from subreddits where watched and lost_reason is null
        and (least(posts_read_at, comments_read_at, log_read_at) <= $1 or not backfilled
          or key in (select subreddit from queue_readings where read_at <= $1)
          or (bot_permissions && '{all,posts}' and key not in (select subreddit from queue_readings)
            and not exists (select from settings where key = 'queue.enabled')))`;
      const calledAt = new Date();
      const stirAndLook = () => {
        stir();
        return world.rows(behind, [calledAt]);
      };
      await expect.poll(stirAndLook).toEqual([]);
      await world.drain();
    },

    /** Takes a step while the service cannot do the work that one of its locks guards. */
    async whileLocked(lock, step) {
      await world.rows("select pg_advisory_lock(hashtextextended($1, 0))", [lock]);
      try {
        return await step();
      } finally {
        await world.rows("select pg_advisory_unlock(hashtextextended($1, 0))", [lock]);
      }
    },

    async drain() {
      // Reddit may keep refusing what a card waits for, so that counts only for 3 s, or until it has been tried once.
      const waiting = `select name, state from pgboss.job where policy <> 'short' and state < 'completed'
        and not (name in ('explanation', 'dispatch') and start_after > now())
        union all select 'card-context', 'created' from card_contexts where waiting and (asked_at > now() - interval '3 s'
          or (select bool_or(state < 'completed') and not bool_or(state = 'completed' and started_on > asked_at)
            from pgboss.job where name = 'card-context'))`;
      await expect.poll(() => world.rows(waiting)).toEqual([]);
    },

    comment: (author, body = "A new comment", { subreddit = subreddits[0], ...rest } = {}) =>
      site.comment({ parent: threadIn(subreddit), author, body, ...rest }),

    /** Comments from before the watch began, oldest first: `x` was removed by a moderator, `.` was not. */
    past(author, pattern, { subreddit = subreddits[0], moderator = MOD } = {}) {
      return [...pattern].map((mark, index) => {
        const createdAt = minutesAgo(600 - index);
        const comment = world.comment(author, `Old ${index}`, { subreddit, createdAt });
        if (mark === "x") site.moderate(comment.fullname, "remove", moderator, { at: createdAt });
        return comment;
      });
    },

    async ask(line, chat = sandboxes.slack, as = undefined) {
      const reply = await (await chat.command(line, as)).reply();
      expect(reply.private).toBe(true);
      return reply.text;
    },

    /** Waits until a chat shows a card with this text. */
    async card(chat, text = "") {
      await expect
        .poll(() => chat.messages().map((message) => message.text))
        .toContainEqual(expect.stringContaining(text));
      return chat.messages().find((message) => message.text.includes(text));
    },

    cardsSay: (text) => Promise.all(chats.map((chat) => world.card(chat, text))),

    /** What the bot has written to Reddit, like `remove t1_abc`. */
    writes: () =>
      reddit.requests
        .filter(({ method, path }) => method === "POST" && !path.includes("access_token"))
        .map(({ path, params }) => `${path.split("/").at(-1)} ${params.id ?? params.thing_id ?? params.user}`),

    warnings: () => logs.filter(({ level }) => level === "warn").map(({ msg }) => msg),
  };

  onTestFinished(async () => {
    await world.stop();
    await db.end();
    await sandboxes.close();
    const shown = JSON.stringify([logs, chats.map((chat) => chat.messages())]);
    for (const secret of secretsOf(sandboxes)) expect(shown).not.toContain(secret);
    for (const chat of chats) expect(chat.rejections).toEqual([]);
    if (!world.errorsExpected) expect(logs.filter(({ level }) => level === "error")).toEqual([]);
  });
  return world;
}

export function secretsOf({ env }) {
  // Reddit's access tokens share the prefix of its other secrets.
  return ["sandbox-reddit-", env.DISCORD_TOKEN, env.SLACK_BOT_TOKEN, env.SLACK_APP_TOKEN];
}

/** A running service, and a card in both chats for a new comment whose author has a score of 0.60. */
export async function worldWithCard({ settings = [], author = "troll", body = "Rude again", hurried = [] } = {}) {
  const world = await createWorld({ hurried });
  world.past(author, "x.x.x");
  await world.startWith(...settings);
  const comment = world.comment(author, body);
  // The author's line comes by an edit, which a test should not take for one that it caused.
  const [discord, slack] = await world.cardsSay(" karma");
  return { world, comment, cards: { discord, slack } };
}
