import { expect, test } from "vitest";
import { hold } from "../support/hold.ts";
import { onWord } from "../support/ruled-world.ts";
import { createWorld, MOD, PACE } from "../support/world.ts";

const twoInstallations = (...hurried) => createWorld({ route: "connector", subreddits: ["Plants", "Ferns"], hurried });
const fernsOf = ({ site }) => new RegExp(site.subreddit("Ferns").id);
const warnings = ({ slack }) => slack.messages().filter(({ text }) => text.includes("Modroom cannot"));

test("while one installation fails or hangs, the others' mod queue, modmail and rules go on, and one message says so", async () => {
  const world = await twoInstallations("modmail", "rule-pages");
  const { site, gateway, slack } = world;
  for (const name of ["Ferns", "Plants"]) site.editWiki(name, "rules", "checks: []", MOD);
  const item = world.comment("ann", "In the queue", { subreddit: "Plants" });
  await world.startWith("modmail.enabled on subreddit:all", "rules.wikiPage rules subreddit:all");
  const lastRead = async (key) =>
    (await world.rows("select comments_read_at from subreddits where key = $1", [key]))[0].comments_read_at;
  const mail = (subreddit) => site.startModmail({ subreddit, author: "bob", subject: `To ${subreddit}`, body: "Hi" });

  const ferns = fernsOf(world);
  const endErrors = gateway.faults.add({ match: ferns, respond: { status: 500 } });
  await world.card(slack, "cannot read r/Ferns");
  await expect.poll(async () => Date.now() - (await lastRead("ferns"))).toBeGreaterThan(10 * PACE.pollMs);
  const mend = hold(gateway, ferns);
  endErrors();
  site.report(item.fullname, "Spam");
  for (const name of ["Ferns", "Plants"]) mail(name);
  site.editWiki("Plants", "rules", JSON.stringify([onWord("shop", [{ kind: "alert" }])]), MOD);
  await world.card(slack, "In the queue");
  await world.card(slack, "To Plants");
  await expect.poll(() => world.ask("/rules show subreddit:Plants")).toContain("shop");
  expect(warnings(world)).toHaveLength(1);

  mend();
  await world.card(slack, "To Ferns");
});

test("an installation that fails from the first start is named, and when it hangs the others are still read", async () => {
  const world = await twoInstallations();
  const endErrors = world.gateway.faults.add({ match: fernsOf(world), respond: { status: 500 } });
  world.past("troll", "x.x.x");
  await world.start();
  await world.card(world.slack, "cannot read r/Ferns");
  const mend = hold(world.gateway, fernsOf(world));
  endErrors();
  await expect.poll(() => world.rows("select key from subreddits where backfilled")).toEqual([{ key: "plants" }]);
  for (const body of ["Rude again", "And once more"]) {
    world.comment("troll", body);
    await expect.poll(() => world.rows("select from items where body = $1 and listed", [body])).toHaveLength(1);
  }
  expect(warnings(world)).toHaveLength(1);
  mend();
  await world.card(world.slack, "Resolved");
});

test("votes are read in the other subreddits while one installation fails", async () => {
  const world = await twoInstallations("young-posts");
  await world.startWith();
  const [, post] = ["Ferns", "Plants"].map((subreddit) =>
    world.site.post({ subreddit, author: "ann", title: `In ${subreddit}` }),
  );
  await expect.poll(() => world.rows("select from post_trends")).toHaveLength(2);
  world.gateway.faults.add({ match: fernsOf(world), respond: { status: 500 } });
  await world.card(world.slack, "cannot read r/Ferns");
  Object.assign(post, { score: 0, commentCount: 40 });
  await world.card(world.slack, "In Plants");
});

test("the mod queue and modmail go on while Reddit fails on one new comment", async () => {
  const world = await twoInstallations("modmail");
  const reported = world.comment("ann", "In the queue", { subreddit: "Ferns" });
  await world.startWith("modmail.enabled on subreddit:all");
  const { id } = world.comment("zed", "Unreadable", { subreddit: "Ferns" });
  world.reddit.faults.otherwise = ({ path, query, body }) =>
    path.includes("info") && `${query}${body}`.includes(id) ? { respond: { status: 500 } } : undefined;
  await world.card(world.slack, "cannot read r/Ferns");
  await expect
    .poll(() => world.rows("select from subreddits where comments_read_at < now() - interval '2 s'"))
    .toHaveLength(1);
  world.site.report(reported.fullname, "Spam");
  world.site.startModmail({ subreddit: "Ferns", author: "bob", subject: "To Ferns", body: "Hi" });
  for (const text of ["In the queue", "To Ferns"]) await world.card(world.slack, text);
  expect(warnings(world)).toHaveLength(1);
});

test("a subreddit is read by its old moderator list while Reddit fails to give a new one, and the channel is told", async () => {
  const world = await twoInstallations();
  world.past("troll", "x.x.x");
  await world.startWith();
  const mend = world.reddit.faults.add({ match: /about\/moderators/, respond: { status: 500 } });
  await world.rows("update subreddits set roster_read_at = null where key = 'plants'");
  await world.card(world.slack, "cannot read the moderator list of r/Plants");
  world.comment("troll", "Rude again");
  await world.card(world.slack, "Rude again");
  mend();
  await world.card(world.slack, "Resolved");
});
