import { expect, test } from "vitest";
import { explainingWorld } from "../../support/explanations.ts";
import { MOD, minutesAgo } from "../../support/world.ts";

test("after downtime, a post that is hours old is not removed, and one that is days old is not asked", async () => {
  const { world, submit } = await explainingWorld("replyDuration 1s");
  await world.stop();
  await world.rows("update subreddits set watched_since = $1, posts_read_at = $1", [minutesAgo(4000)]);
  const [approved, old, late, fresh] = [3001, 3000, 300, 30].map((minutes) =>
    submit({ createdAt: minutesAgo(minutes) }),
  );
  world.site.moderate(approved.post.fullname, "approve", MOD, { at: minutesAgo(2900) });
  await world.start();
  await Promise.all([late.reaches("overdue"), fresh.reaches("overdue")]);
  await world.cardsSay("It stays up, because its author was asked late");
  expect([old, late, fresh].map((flow) => flow.postWrites())).toEqual([[], [], ["remove"]]);
  expect([approved, old].flatMap((flow) => [...flow.conversations(), ...flow.comments()])).toEqual([]);
});

test("an explanation that is accepted during a pause gets its comment, also if there was none to edit", async () => {
  const { world, asked } = await explainingWorld("pendingComment none");
  const flow = await asked();
  await world.ask("/modroom pause");
  flow.reply("It is a fern");
  const tried = `select from pgboss.job join actions on actions.id::text = data->>'actionId'
    where request->>'type' = 'comment' and state = 'completed'`;
  await expect.poll(() => world.rows(tried)).not.toEqual([]);
  expect(flow.comments()).toEqual([]);
  await world.ask("/modroom resume");
  await flow.hears("accepted");
  expect(flow.comments()).toMatchObject([{ body: expect.stringContaining("It is a fern") }]);
});
