import { expect, test } from "vitest";
import { cardsWith, onWord, ruledWorld } from "../../support/ruled-world.ts";

const later = (identifier) => ({ kind: "dispatch", delay: "1 hour", identifier });
const warn = { kind: "comment", content: "Please answer" };
const polled = { itemIs: { source: "poll" } };
const verdict = { name: "Verdict", kind: "comment", itemIs: { source: "dispatch" }, actions: [{ kind: "remove" }] };

async function fallsDue(world, { fullname }) {
  await world.rows(
    `update pgboss.job set start_after = now() where name = 'dispatch'
      and data->>'dispatchId' in (select id::text from dispatches where item_id = $1)`,
    [fullname],
  );
  await world.drain();
}

test("a dispatch neither silences its own warning nor removes where the first half is in doubt", async () => {
  const world = await ruledWorld({
    polling: ["newComm"],
    checks: [
      verdict,
      onWord("sorry", [{ kind: "cancelDispatch" }, { kind: "lock" }], { itemIs: { dispatched: true } }),
      onWord("shop", [warn, later("shop")], { itemIs: { dispatched: false } }),
      onWord("trial", [{ kind: "remove", dryRun: true }, warn, later("trial")], polled),
      onWord("wait", [later("wait")], polled),
    ],
  });
  const [edited, trial, hidden, restored] = ["plain", "trial", "wait", "wait too"].map((text, at) =>
    world.comment(`user_${at}`, text),
  );
  await world.settle();
  for (const body of ["Come and see my shop, it has all you need", "I am very sorry about all that advertising"]) {
    world.site.edit(edited.fullname, body, { votes: 9 });
    await expect.poll(() => world.rows("select body from items where id = $1", [edited.fullname])).toEqual([{ body }]);
    await world.drain();
  }
  const writes = [`comment ${edited.fullname}`, `lock ${edited.fullname}`];
  expect.soft(world.writes()).toEqual(writes);

  await fallsDue(world, trial);
  expect.soft(cardsWith(world, "but the removal before it did not run")).toHaveLength(1);

  // Its author may have answered between the backup and the restore.
  await world.rows("insert into forgotten_periods values (now(), now(), true)");
  await fallsDue(world, restored);
  expect.soft(cardsWith(world, "may have been cancelled before a backup was restored")).toHaveLength(1);
  expect.soft(world.writes()).toEqual(writes);

  world.reddit.faults.add({ match: /GET .*api\/info/, respond: { status: 404 } });
  await fallsDue(world, hidden);
  expect(await world.rows("select identifier from dispatches where waiting")).toEqual([]);
});

test("an item that has waited for delayUntil is judged as it is now, or not at all", async () => {
  const world = await ruledWorld({
    polling: [{ pollOn: "newComm", delayUntil: 3600 }],
    checks: [onWord("shop", [warn])],
  });
  const [unread, overdue] = ["unread", "overdue"].map((author) => world.comment(author, `The shop of ${author}`));
  const waiting = "name = 'rules' and state = 'created'";
  await expect.poll(() => world.rows(`select from pgboss.job where ${waiting}`)).toHaveLength(2);
  const begin = ({ fullname }, times) =>
    world.rows(
      `update pgboss.job set start_after = now(), data = data || $2 where ${waiting} and data->>'itemId' = $1`,
      [fullname, times],
    );
  const runsOf = ({ fullname }) =>
    world.rows("select from pgboss.job where name = 'rules' and state = 'completed' and data->>'itemId' = $1", [
      fullname,
    ]);

  // One has waited for Reddit in vain. The other is late only because Modroom was stopped, and has its wait before it.
  const endOutage = world.reddit.faults.add({ match: /GET .*api\/info/, respond: { status: 503 } });
  await begin(unread, { dueAt: 1, begunAt: 1 });
  await begin(overdue, { dueAt: 1 });
  for (const item of [unread, overdue]) await expect.poll(() => runsOf(item)).not.toEqual([]);
  endOutage();
  await world.drain();
  expect(world.writes()).toEqual([`comment ${overdue.fullname}`]);
  expect(world.warnings()).toContain("Did not judge an item");
});

test("a first look that an edit has overtaken does not dispatch a second time", async () => {
  const world = await ruledWorld({ checks: [onWord("shop", [{ kind: "dispatch", delay: "1 hour" }])] });
  const { fullname: itemId } = world.comment("seller", "plain");
  await world.settle();
  world.site.edit(itemId, "Come and see my shop, it has all you need", { votes: 9 });
  await expect.poll(() => world.rows("select from dispatches")).toHaveLength(1);

  await world.rows("delete from rule_runs");
  const firstLook = { itemId, arrival: "new", delayS: 0, dueAt: Date.now() };
  await world.rows("insert into pgboss.job (name, data) values ('rules', $1)", [firstLook]);
  await expect.poll(() => world.rows("select from rule_runs")).toHaveLength(1);
  expect(await world.rows("select from dispatches")).toHaveLength(1);
});
