import { join } from "node:path";
import { expect, test } from "vitest";
import { backUp } from "../../../src/ops/backup/dump.ts";
import { restore } from "../../../src/ops/backup/restore.ts";
import { createDatabase } from "../../support/database.ts";
import { scratchFolder } from "../../support/process.ts";
import { cardsWith, onWord, putInForce, ruledWorld, setting } from "../../support/ruled-world.ts";

const later = (identifier, rest = {}) => ({ kind: "dispatch", delay: "1 hour", identifier, ...rest });
const from = (source, actions, rest = {}) => ({ name: source, kind: "comment", itemIs: { source }, actions, ...rest });
const waiting = async (world) =>
  (await world.rows("select item_id, identifier from dispatches where waiting order by due_at")).map(
    ({ item_id, identifier }) => `${identifier} ${item_id}`,
  );

/** Every dispatch falls due, and its job runs twice. */
async function timePasses(world) {
  await world.rows(`with due as (update pgboss.job set start_after = now() where name = 'dispatch' and state = 'created' returning data)
    insert into pgboss.job (name, data, policy) select 'dispatch', data, 'standard' from due`);
  await world.drain();
}

test("a post is removed later unless its author answers, whatever happens in between", async () => {
  const runs = [
    {
      name: "Answers",
      checks: [onWord("please", [{ kind: "cancelDispatch", target: "parent", identifier: "verify" }])],
    },
    {
      name: "Waiting",
      checks: [
        { ...from("poll", [later("verify", { goto: "Verdict.Silent" })]), kind: "submission", postTrigger: "stop" },
      ],
    },
    {
      name: "Verdict",
      checks: [
        { name: "Passed over", kind: "submission", actions: [{ kind: "lock" }] },
        { ...from("dispatch:Verify", [{ kind: "remove" }]), name: "Silent", kind: "submission" },
      ],
    },
  ];
  const world = await ruledWorld({ runs });
  const { site } = world;
  const post = (author) => site.post({ subreddit: "Plants", author, title: `By ${author}`, body: "Some first words" });
  const [silent, polite, deleted, edited, tardy] = ["silent", "polite", "deleter", "editor", "tardy"].map(post);
  await world.settle();
  site.comment({ parent: polite.fullname, author: "polite", body: "please" });
  site.deleteThing(deleted.fullname);
  site.edit(edited.fullname, "Something else altogether, and longer too", { votes: 9 });
  await expect
    .poll(() => world.rows("select from items where revision > 0 and id = $1", [edited.fullname]))
    .toHaveLength(1);
  await setting(world, "observeOnly on");
  post("observed");
  await world.settle();
  await setting(world, "observeOnly off");
  await world.ask("/modroom pause");
  post("paused");
  await world.settle();
  await world.ask("/modroom resume");
  expect(await waiting(world)).toHaveLength(6);
  expect([world.writes(), cardsWith(world, "Rules:")]).toEqual([[], []]);

  // It all moves to another database, with new rules.
  await world.stop();
  await putInForce(world, { runs: runs.toReversed() });
  await world.rows("update dispatches set latest_at = now() where item_id = $1", [tardy.fullname]);
  await world.rows("update pgboss.job set start_after = now() where name = 'dispatch'");
  const [file, progress, url] = [join(scratchFolder(), "backup"), () => {}, await createDatabase()];
  await backUp(world.databaseUrl, file, { progress });
  await restore(url, file, { progress, catchUp: true });
  await world.start({ DATABASE_URL: url });

  await world.cardsSay("It would remove it, but it was dispatched while observeOnly was on");
  await world.cardsSay("It would remove it, but it was dispatched during a pause");
  await expect.poll(() => cardsWith(world, "Removed by Modroom")).toHaveLength(2);
  await expect.poll(world.warnings).toContain("Dropped a dispatch");
  expect(world.writes().toSorted()).toEqual([`remove ${silent.fullname}`, `remove ${edited.fullname}`].toSorted());
  expect(cardsWith(world, "Rules:")).toHaveLength(4);
});

test("dispatches skip, replace and cancel each other, run once, and end when they loop", async () => {
  const polled = { itemIs: { source: "poll:newComm" } };
  const checks = [
    onWord("skip", [later("s", { target: "parent", onExistingFound: "skip" })], polled),
    onWord("replace", [later("r", { target: "parent", onExistingFound: "replace" })], polled),
    onWord("twice", [later("t"), later("t")], polled),
    onWord("reported", [later("q", { cancelIfQueued: "poll:modqueue" })], polled),
    onWord("lost", [later("l", { goto: "nowhere" })], polled),
    onWord("dry", [later("d")], { ...polled, dryRun: true }),
    onWord("clear", [{ kind: "cancelDispatch", target: "any", identifier: ["s", "r"] }], polled),
    onWord("loop", [{ kind: "lock" }, { kind: "dispatch", delay: "1 millisecond" }]),
    from("dispatch:t", [{ kind: "comment", content: "Hello" }], {
      itemIs: { source: "dispatch:t", dispatched: false },
    }),
  ];
  const world = await ruledWorld({ polling: ["newComm", "modqueue"], checks });
  const say = async (...words) => {
    const comments = words.map((word) => world.comment(`user_${word}`, word));
    await world.settle();
    return comments;
  };
  const [first, , , , reported] = await say("skip", "skip", "replace", "replace", "reported", "dry");
  const thread = first.post.fullname;
  expect((await waiting(world)).toSorted()).toEqual([`q ${reported.fullname}`, `r ${thread}`, `s ${thread}`]);
  await world.cardsSay("It would look at it again in 1 hour, but this is a dry run");
  expect(await world.ask(`/rules test ${reported.fullname}`)).toContain("Would look at it again in 1 hour");
  world.site.report(reported.fullname, "Spam");
  const [, twice, lost] = await say("clear", "twice", "lost");
  expect((await waiting(world)).toSorted()).toEqual([
    `l ${lost.fullname}`,
    `t ${twice.fullname}`,
    `t ${twice.fullname}`,
  ]);

  await timePasses(world);
  expect([await waiting(world), world.writes()]).toEqual([[], [`comment ${twice.fullname}`]]);
  expect(cardsWith(world, "leads nowhere")).toHaveLength(1);

  const [loop] = await say("loop");
  await world.cardsSay("dispatch in a loop");
  await world.settle();
  expect(await world.rows("select from dispatches where item_id = $1", [loop.fullname])).toHaveLength(150);
  expect([await waiting(world), world.writes().slice(1)]).toEqual([[], [`lock ${loop.fullname}`]]);
  expect(cardsWith(world, "dispatch in a loop")).toHaveLength(1);
});
