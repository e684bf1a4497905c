import { expect, test } from "vitest";
import { confirmed } from "../../support/confirmed.ts";
import { createWorld, MOD, minutesAgo } from "../../support/world.ts";

test("holds that nobody has reviewed make a card and no removal; their approval corrects the cards", async () => {
  const world = await createWorld();
  const past = world.past("newcomer", ".....");
  await world.startWith("score.remove on");
  const held = past.slice(0, 3);
  world.site.filter(held[0].fullname);
  world.site.spamFilter(held[1].fullname);
  world.site.filter(held[2].fullname, { by: "bot-filter" });
  await world.cardsSay("filtered by Reddit's filters");
  const comment = world.comment("newcomer", "A sixth comment");
  world.site.report(comment.fullname, "Meh");
  await world.cardsSay("User Score 0.60");
  await world.cardsSay("filtered by bot-filter");
  for (const card of await world.cardsSay("3 of them wait in the mod queue")) expect(card.text).toContain("A sixth");
  await world.settle();
  expect(world.writes()).toEqual([]);

  for (const { fullname } of held) world.site.moderate(fullname, "approve", MOD);
  await world.cardsSay("No longer holds, now that more is known: User Score 0.00 (0 of 5 recent comments removed)");
  await world.cardsSay("Author's score: 0.00 (0 of 6");

  // A card follows the score both ways, but a comment is only acted on when it arrives.
  for (const { fullname } of past.slice(1)) world.site.moderate(fullname, "remove", MOD);
  for (const card of await world.cardsSay("User Score 0.80")) expect(card.text).not.toContain("No longer holds");
  await world.settle();
  expect(world.writes()).toEqual([]);
});

test("with the queue's cards off, a fresh hold still stops a removal, and AutoModerator's outright removals do not", async () => {
  const world = await createWorld();
  const [filtered, removed] = ["filtered", "removed"].map((author) => world.past(author, ".....").slice(0, 3));
  await world.startWith("queue.enabled off", "score.remove on");
  for (const { fullname } of filtered) world.site.filter(fullname);
  for (const { fullname } of removed) world.site.moderate(fullname, "remove", "AutoModerator");
  world.comment("filtered");
  const comment = world.comment("removed");
  await world.cardsSay("Removed by Modroom");
  await world.settle();
  expect(world.writes()).toEqual([`remove ${comment.fullname}`]);
});

test.each(["repeats", "rules"])("a removal goes ahead for %s when the score withdraws its own", async (other) => {
  const world = await createWorld();
  const text = "Check out MyCoolApp for free, the best app there is";
  const past = world.past("troll", "x.x.x");
  for (const age of [3, 2]) world.comment("troll", text, { subreddit: "Elsewhere", createdAt: minutesAgo(age) });
  await world.startWith("score.remove on", `repeats.comments.remove ${other === "repeats"}`);
  if (other === "rules") {
    const dialog = await (await world.slack.command("/rules set")).openedDialog();
    const rules = [{ name: "All", kind: "comment", actions: [{ kind: "remove" }] }];
    await confirmed(world.slack, await dialog.submit({ Rules: JSON.stringify(rules) }));
  }
  const mend = world.reddit.faults.add({ match: /api\/info/, respond: { status: 503 } });
  const comment = world.comment("troll", text);
  await world.cardsSay("3 repeats found");
  await world.cardsSay("User Score 0.60");
  if (other === "rules") await world.cardsSay("Rules: All");
  for (const { fullname } of past) world.site.moderate(fullname, "approve", MOD);
  await expect.poll(() => world.ask("/score troll")).toContain("0.00");
  mend();
  await world.cardsSay("Removed by Modroom");
  expect(world.writes()).toEqual([`remove ${comment.fullname}`]);
});
