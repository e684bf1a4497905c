import { execFile } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { startEmbeddedPostgres } from "../../src/store/db/embedded-postgres.ts";
import { createDatabase, query } from "../support/database.ts";
import { hold } from "../support/hold.ts";
import { runModroom, scratchFolder } from "../support/process.ts";
import { createWorld, PACE } from "../support/world.ts";

const pollTimes = (world) => world.reddit.requests.filter(({ path }) => /\/new$/.test(path)).map(({ at }) => at);

async function awaitPolls(world, count) {
  const before = pollTimes(world).length;
  await expect.poll(() => pollTimes(world).length).toBeGreaterThanOrEqual(before + count);
  return pollTimes(world).slice(before);
}

test("three that start together on an empty database migrate it once, and keep one chain of polls", async () => {
  const world = await createWorld({ database: await createDatabase() });
  world.past("troll", "x.x.x");
  await Promise.all([world.start(), world.start(), world.start()]);
  await world.settle();
  world.comment("troll");
  await world.cardsSay("User Score");

  // Slow polls are what could keep two chains apart for good.
  world.reddit.faults.add({ match: /\/new$/, delayMs: PACE.pollMs });
  const unfinished = "select 1 from pgboss.job where name = 'poll' and state <= 'active'";
  await world.rows(`insert into pgboss.job (name, data, policy, state) values
    ('poll', '{}', 'short', 'retry'), ('poll', '{}', 'short', 'retry')`);
  await expect.poll(() => world.rows(`${unfinished} and state = 'retry'`)).toEqual([]);
  await awaitPolls(world, 6);
  await world.stop();
  expect(await world.rows(unfinished)).toHaveLength(1);
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
  expect(world.warnings()).toEqual([]);
});

test("a job that a killed process held is taken over", async () => {
  const world = await createWorld();
  world.past("troll", "x.x.x");
  const doomed = runModroom(["start"], { ...world.env, SUBREDDITS: "Plants", DATABASE_URL: world.databaseUrl });
  await doomed.running();
  hold(world.slack, /chat\.postMessage/, { times: 1, afterHandling: true });
  world.comment("troll");
  await world.cardsSay("User Score");
  await doomed.stop("SIGKILL");
  const held = await world.rows("select id from pgboss.job where name = 'card-slack' and state = 'active'");
  expect(held).toHaveLength(1);
  const job = `select state from pgboss.job where id = '${held[0].id}'`;

  await world.start();
  await expect.poll(() => world.rows(job), { interval: 500 }).toMatchObject([{ state: "completed" }]);
  expect(world.slack.messages()).toHaveLength(1);
});

async function ownPostgres() {
  const dataDir = join(scratchFolder(), "data");
  const postgres = await startEmbeddedPostgres(dataDir);
  onTestFinished(() => postgres.stop());
  return { dataDir, url: postgres.url };
}

test("the service outlives a crash of Postgres, and listens again", async () => {
  const { url } = await ownPostgres();
  const world = await createWorld({ database: url });
  world.errorsExpected = true;
  world.past("troll", "x.x.x");
  await world.startWith();
  const listeners = () =>
    query(
      url,
      "select pid from pg_stat_activity where query ~* '^listen|pg_listening_channels' and pid <> pg_backend_pid()",
    ).catch(() => []);
  const [{ pid }] = await listeners();

  // When one of its processes dies, Postgres ends all the others and starts anew.
  process.kill(pid, "SIGKILL");
  await expect.poll(world.warnings).toContain("The job queue cannot reach the database");
  const comment = world.comment("troll");
  const [, card] = await world.cardsSay("User Score");
  await expect.poll(listeners, { interval: 250 }).toEqual([{ pid: expect.toSatisfy((fresh) => fresh !== pid) }]);
  await world.slack.click(card.id, "Remove");
  await world.cardsSay("Removed by mod_one");
  expect(world.writes()).toEqual([`remove ${comment.fullname}`]);
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(1);
});

test("the embedded database has no port, and its socket and files are closed to other users", async () => {
  const { dataDir, url } = await ownPostgres();
  const runDir = new URL(url).searchParams.get("host");
  const socket = join(runDir, ".s.PGSQL.5432");
  expect(await query(url, "show listen_addresses")).toEqual([{ listen_addresses: "" }]);
  for (const path of [dataDir, join(dataDir, "postgres"), runDir, socket]) expect(statSync(path).mode & 0o077).toBe(0);

  // Only root can act as someone else.
  if (process.getuid() !== 0) return;
  const script = `process.setgid(+process.argv[2]); process.setuid(+process.argv[2]);
    net.connect(process.argv[1], () => process.exit()).on("error", ({ code }) => console.log(code))`;
  const errorFor = async (uid) =>
    (await promisify(execFile)(process.execPath, ["-e", script, socket, `${uid}`])).stdout;
  expect(await errorFor(statSync(socket).uid)).toBe("");
  expect(await errorFor(54_321)).toBe("EACCES\n");
});

test("a 429 that one process gets pauses the others, and together they stop short of the limit", async () => {
  const world = await createWorld({ rateLimit: 1000 });
  await world.start();
  await world.start();
  world.reddit.faults.add({ match: /about\/log/, times: 1, respond: { status: 429, headers: { "retry-after": "4" } } });
  await expect.poll(world.warnings).toContainEqual(expect.stringContaining("Cannot read from Reddit"));
  const [{ until }] = await world.rows("select (state->'pausedUntil')::float as until from reddit_budget");
  const before = world.reddit.requests.length;
  // Slack hands each command to one of the processes.
  const askAll = (count) =>
    Promise.all(Array.from({ length: count }, (_, index) => world.ask(`/score stranger_${count}_${index}`)));
  await askAll(4);
  await expect.poll(() => world.reddit.requests.length).toBeGreaterThan(before);
  expect(world.reddit.requests[before].at).toBeGreaterThanOrEqual(until);

  const remaining = async () => (await world.rows("select (state->'remaining')::int as n from reddit_budget"))[0].n;
  world.reddit.spendBudget((await remaining()) - 20);
  // The first answer tells of that spending, and the second of the polls that were under way meanwhile.
  await askAll(1);
  await askAll(2);
  await askAll(30);
  expect(await remaining()).toBe(0);
  expect(world.reddit.requests.filter(({ status }) => status === 429)).toEqual([]);
});
