import { expect, test } from "vitest";
import { putInForce } from "../../support/ruled-world.ts";
import { createWorld, MOD } from "../../support/world.ts";

const POOR_RECORD = {
  polling: ["newComm"],
  checks: [
    {
      name: "poor",
      kind: "comment",
      rules: [{ kind: "userScore", threshold: ">= 0.6" }],
      actions: [{ kind: "remove" }],
    },
  ],
};

async function judged(world, author, atOnce = () => {}) {
  const comment = world.comment(author, "Hello");
  atOnce(comment);
  await expect.poll(() => world.rows("select from rule_runs where item_id = $1", [comment.fullname])).toHaveLength(1);
  await world.settle();
  return comment;
}

test("a rule does not act on holds that nobody has reviewed, however fresh, also with the queue's cards off", async () => {
  const world = await createWorld();
  const past = world.past("newcomer", ".....");
  await world.startWith("queue.enabled off");
  await putInForce(world, POOR_RECORD);
  const endOutage = world.reddit.faults.add({ match: /about\/modqueue/, respond: { status: 503 } });
  for (const { fullname } of past.slice(0, 3)) world.site.filter(fullname);
  await expect.poll(() => world.rows("select from verdicts")).toHaveLength(3);

  const judging = judged(world, "newcomer");
  await expect
    .poll(() => world.rows("select from pgboss.job where name = 'rules' and state = 'completed'"))
    .not.toEqual([]);
  endOutage();
  await judging;
  expect(world.writes()).toEqual([]);
});

test("a rule's removals do not feed the score that it tests, until a moderator confirms them", async () => {
  const world = await createWorld();
  world.past("troll", "x.x.x");
  await world.startWith();
  await putInForce(world, POOR_RECORD);
  const first = await judged(world, "troll", (comment) => world.site.filter(comment.fullname));
  await judged(world, "troll");
  expect(world.writes()).toEqual([`remove ${first.fullname}`]);
  expect(await world.ask("/score troll")).toContain("3 of 7");

  await world.slack.click((await world.card(world.slack, "Removed by Modroom")).id, "Remove");
  await expect.poll(() => world.ask("/score troll")).toContain("4 of 7");
});

test("AutoModerator's final removal still counts when a rule would have removed the comment too", async () => {
  const world = await createWorld();
  world.past("troll", "x.x.x");
  await world.startWith();
  await putInForce(world, POOR_RECORD);
  await judged(world, "troll", ({ fullname }) => world.site.moderate(fullname, "remove", "AutoModerator"));
  expect(world.writes()).toEqual([]);
  expect(await world.ask("/score troll")).toContain("4 of 6");
});

test("a rule's removal waits for the mod log, and falls if that overturns the score", async () => {
  const world = await createWorld();
  const past = world.past("troll", "x.x.x");
  await world.startWith();
  await putInForce(world, POOR_RECORD);
  const endOutage = world.reddit.faults.add({ match: /about\/log/, respond: { status: 503 } });
  await expect.poll(world.warnings).toHaveLength(1);
  for (const { fullname } of past) world.site.moderate(fullname, "approve", MOD);
  // Reddit's times are whole seconds, and the comment must be newer than the last reading of the log.
  world.comment("troll", "Forgiven", { createdAt: new Date(Date.now() + 1000) });
  await world.cardsSay("Rules: poor");
  endOutage();
  await world.cardsSay("no longer called for");
  expect(world.writes()).toEqual([]);
});
