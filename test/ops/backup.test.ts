import { readdirSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test } from "vitest";
import { backUp } from "../../src/ops/backup/dump.ts";
import { restore } from "../../src/ops/backup/restore.ts";
import { contentsOf, createDatabase, query } from "../support/database.ts";
import { explainingWorld } from "../support/explanations.ts";
import { scratchFolder } from "../support/process.ts";
import { createWorld } from "../support/world.ts";

const FIXTURES = resolve(import.meta.dirname, "../fixtures");
const options = { replace: true, catchUp: false, progress: () => {} };
const DOWN = { respond: { status: 503 } };

/** Stopped, with a deadline ahead, a removal that Reddit has not taken, and a card that Discord has not. */
async function worldWithWaitingWork(posts = 1) {
  const { world, asked } = await explainingWorld("replyDuration 1h");
  await world.ask("/config set score.remove on");
  const [flow, otherFlow] = await Promise.all(Array.from({ length: posts }, () => asked()));
  const mends = [
    world.reddit.faults.add({ match: /POST \/api\/remove/, respond: { status: 429, headers: { "retry-after": "1" } } }),
    world.discord.faults.add({ match: /POST .*\/channels\/\d+\/messages/, ...DOWN }),
  ];
  world.errorsExpected = true;
  world.past("troll", "x.x.x");
  const comment = world.comment("troll", "Rude again");
  await world.card(world.slack, "User Score");
  await expect
    .poll(() => world.rows("select 1 from actions where status = 'pending' and attempts > 0"))
    .toHaveLength(1);
  await world.stop();
  for (const mend of mends) mend();
  return { world, flow, otherFlow, comment };
}

test("waiting work survives a move to another database", async () => {
  const { world, flow, comment } = await worldWithWaitingWork();
  const path = process.env.MODROOM_WRITE_FIXTURE ?? join(scratchFolder(), "backup.gz");
  await backUp(world.databaseUrl, path, options);
  const DATABASE_URL = await createDatabase();
  await restore(DATABASE_URL, path, { ...options, catchUp: true });
  const apart = ["kysely_migration", "parked_jobs", "reddit_budget"];
  expect(await contentsOf(DATABASE_URL, apart)).toEqual(await contentsOf(world.databaseUrl, apart));

  world.past("lout", "x.x.x");
  world.comment("lout", "During the move");
  await world.start({ DATABASE_URL });
  await world.cardsSay("During the move");
  await world.cardsSay("Rude again");
  await expect.poll(() => comment.removedBy).toBeTruthy();
  const deadlines = `select data, start_after > now() + interval '55 minutes' as ahead from pgboss.job
    where name = 'explanation' and state = 'created'`;
  expect(await query(DATABASE_URL, deadlines)).toMatchObject([{ data: { postId: flow.post.fullname }, ahead: true }]);
  for (const chat of world.chats) expect(chat.messages()).toHaveLength(2);
});

test("after a restore, nothing that was done since the backup is done again", async () => {
  const { world, flow, otherFlow, comment } = await worldWithWaitingWork(2);
  const path = join(scratchFolder(), "backup.gz");
  // As if the card's first attempt had not begun.
  await world.rows("delete from card_messages where platform = 'discord'");
  await backUp(world.databaseUrl, path, options);

  await world.start();
  await world.card(world.discord, "Rude again");
  await expect.poll(() => comment.removedBy).toBeTruthy();
  await flow.passDeadline();
  await flow.reaches("overdue");
  otherFlow.reply("It is a fern");
  await otherFlow.hears("has been [accepted]");
  world.past("lout", "x.x.x");
  world.comment("lout", "Since the backup");
  await world.cardsSay("Since the backup");
  await expect(restore(world.databaseUrl, path, options)).rejects.toThrow("Modroom is running on this database");
  await world.settle();
  await world.stop();
  const writes = world.writes();

  await restore(world.databaseUrl, path, options);
  await world.start();
  await world.cardsSay("restored from a backup");
  await flow.passDeadline();
  // The mod log shows a removal that no stored action explains, so it counts as a moderator's.
  await expect.poll(flow.state).toMatchObject({ phase: expect.stringMatching(/held|overdue/), tasks: [] });
  await expect.poll(otherFlow.state).toMatchObject({ text: "It is a fern", tasks: [] });
  await world.settle();
  // Archiving again, and editing a comment to the text that it has, change nothing.
  expect(
    world
      .writes()
      .slice(writes.length)
      .filter((write) => !/^(archive|editusertext) /.test(write)),
  ).toEqual([]);
  const cardsWith = (text) => world.chats.map((chat) => chat.messages().filter((card) => card.text.includes(text)));
  for (const text of ["Rude again", "Since the backup"]) {
    expect(cardsWith(text).map((cards) => cards.length)).toEqual([1, 1]);
  }

  world.past("newcomer", "x.x.x");
  const fresh = world.comment("newcomer", "After the restore");
  await world.cardsSay("After the restore");
  await expect.poll(() => fresh.removedBy).toBeTruthy();
});

test.each(readdirSync(FIXTURES).filter((name) => name.startsWith("backup-")))(
  "the kept %s opens whole, and the service runs on it",
  async (name) => {
    const database = await createDatabase();
    await restore(database, join(FIXTURES, name), options);
    const world = await createWorld({ database });
    expect(await world.rows("select author from items where body = 'Rude again'")).toEqual([{ author: "troll" }]);
    expect(await world.rows("select state->>'phase' as phase from explanations")).toEqual([{ phase: "awaiting" }]);
    const parked = (await world.rows("select queue from parked_jobs")).map(({ queue }) => queue);
    expect(parked).toEqual(expect.arrayContaining(["explanation", "automatic-action", "card-discord"]));

    await world.start();
    await world.card(world.discord, "Rude again");
    expect(await world.ask("/config show explain")).toMatch(/replyDuration\W+1 ?h/);
    await expect.poll(() => world.rows("select request from actions where status = 'pending'")).toEqual([]);
    world.past("newcomer", "x.x.x");
    world.comment("newcomer", "After the restore");
    await world.cardsSay("After the restore");
  },
);
