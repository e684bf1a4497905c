import { setTimeout as sleep } from "node:timers/promises";
import { expect, test } from "vitest";
import { ADVERT, HARMLESS, NO_INVITES, onWord, setUp } from "../support/edits.ts";
import { hold } from "../support/hold.ts";
import { MOD, minutesAgo } from "../support/world.ts";

test("a typo fix that makes a rule match counts after an approval", async () => {
  const world = await setUp([NO_INVITES]);
  const comment = world.older("sly", "Join my disocrd for pills");
  world.site.report(comment.fullname, "Meh");
  await world.slack.click((await world.card(world.slack, "disocrd")).id, "Approve");
  await world.cardsSay("Approved by");
  await world.settle();
  await world.edit(comment, "Join my discord for pills");
  await world.settle();
  expect(world.slack.messages()).toHaveLength(2);
});

test("a rule with card false makes no card after an edit", async () => {
  const world = await setUp([onWord("thanks", [{ kind: "comment", content: "Glad it helped" }], { card: false })]);
  const comment = world.older("kind");
  world.site.report(comment.fullname, "Meh");
  await world.slack.click((await world.card(world.slack, HARMLESS)).id, "Approve");
  await world.cardsSay("Approved by");
  await world.settle();
  await world.edit(comment, `${HARMLESS}. Edit: thanks everyone`);
  await world.settle();
  expect(world.slack.messages()).toHaveLength(1);
});

test("a rule that approves makes no new card at each edit", async () => {
  const world = await setUp([onWord("Water", [{ kind: "approve" }])]);
  const comment = world.older("kind");
  await world.settle();
  await world.edit(comment, `${HARMLESS}. Edit: thanks everyone`);
  await world.edit(comment, `${HARMLESS}. Edit: thanks everyone. Edit again: more words`);
  await world.settle();
  expect(world.slack.messages()).toHaveLength(1);
});

test("an edit of the first copy does not remove it", async () => {
  const world = await setUp([], "repeats.comments.remove on");
  const text = "Water it once a week and keep it out of direct sun, and repot it every second spring in fresh soil";
  const own = [];
  for (const age of [12, 11, 10]) {
    own.push(world.comment("helper", text, { createdAt: minutesAgo(age) }));
    await world.settle();
  }
  const card = await world.card(world.slack, "Removed by Modroom");
  await world.slack.click(card.id, "Approve");
  await world.cardsSay("Approved by");
  world.site.moderate(own[0].fullname, "approve", MOD);
  await world.settle();
  await sleep(1500);
  await world.edit(own[0], `${text} please`);
  await world.settle();
  expect(own[0].removedBy).toBeNull();
});

test("an edit between the look and the approval is judged", async () => {
  const world = await setUp([NO_INVITES]);
  const comment = world.older("sly");
  world.site.report(comment.fullname, "Meh");
  const card = await world.card(world.slack, HARMLESS);
  await world.settle();
  const releaseApproval = hold(world.reddit, /api\/approve/, { times: 1 });
  await world.slack.click(card.id, "Approve");
  await expect.poll(() => world.rows("select 1 from actions where sent_at is not null")).toHaveLength(1);
  world.site.edit(comment.fullname, ADVERT);
  await expect.poll(() => world.rows("select from items where body = $1", [ADVERT])).toHaveLength(1);
  // Reddit's times are whole seconds, and the approval's must be later than the edit's.
  await sleep(1000);
  releaseApproval();
  await world.cardsSay("Approved by");
  await expect.poll(world.writes).toContain(`remove ${comment.fullname}`);
});

test("a rule that does not read the text does not reverse an approval after an edit", async () => {
  const world = await setUp([
    { name: "Unflaired", kind: "submission", itemIs: [{ link_flair_text: false }], actions: [{ kind: "remove" }] },
  ]);
  await world.stop();
  const post = world.site.post({
    subreddit: "Plants",
    author: "op",
    title: "Fern",
    body: "Why is it brown",
    createdAt: minutesAgo(10),
  });
  world.site.moderate(post.fullname, "approve", MOD);
  await world.start();
  await world.settle();
  expect(world.writes()).toEqual([]);
  await sleep(1500);
  await world.edit(post, "Why is it brown? Edit: solved, thank you all");
  await world.settle();
  expect(world.writes()).toEqual([]);
});
