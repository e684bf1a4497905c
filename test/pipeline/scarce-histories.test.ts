import { expect, test } from "vitest";
import { createWorld, minutesAgo } from "../support/world.ts";

const TEXT = "I doubled my savings in a month thanks to this one trading mentor, message him today";
const NAMES = Array.from({ length: 12 }, (_, at) => `regular_${at}`);

const remarkOf = (name) => Array.from({ length: 14 }, (_, at) => `${name.slice(8)}x${at}`).join(" ");

const requests = (world, start) => world.reddit.requests.filter(({ path }) => path.startsWith(start));

/** Only young accounts, and what ranks above them, have requests left. A young account has copies elsewhere, among old ones. */
async function setUp() {
  const world = await (await createWorld({ hurried: ["accounts"] })).startWith("repeats.campaign.enabled off");
  for (const name of NAMES) world.site.account(name, { createdAt: minutesAgo(2_000_000), commentKarma: 5000 });
  world.site.account("newcomer", { createdAt: minutesAgo(600), commentKarma: 5000 });
  for (const minutes of [9, 8]) world.comment("newcomer", TEXT, { subreddit: "Other", createdAt: minutesAgo(minutes) });
  world.reddit.spendBudget(80_000);
  await world.settle();
  const write = () => {
    for (const name of NAMES) world.comment(name, remarkOf(name));
    world.comment("newcomer", TEXT);
  };
  return { world, write };
}

test("one lookup of accounts gives scarce requests to the young one, and is kept", async () => {
  const { world, write } = await setUp();
  write();
  expect((await world.card(world.slack, "u/newcomer")).text).toContain("3 repeats");
  world.comment(NAMES[0], remarkOf("another one"));
  await expect.poll(() => world.rows("select from measurements where check_name = 'repeats'")).toHaveLength(14);
  expect(requests(world, "/user/").map(({ path }) => path.split("/")[2])).toEqual(["newcomer"]);
  expect(requests(world, "/api/user_data_by_account_ids")).toHaveLength(1);
  expect(await world.rows("select from unread_authors")).toEqual([]);
});

test("if Reddit refuses the lookup, the team is told once, and those who post links are still read", async () => {
  const { world, write } = await setUp();
  const headers = { "www-authenticate": 'Bearer error="insufficient_scope"' };
  world.reddit.faults.add({
    match: /user_data_by_account_ids/,
    times: 1,
    respond: { status: 403, headers, body: { error: 403 } },
  });
  write();
  await world.cardsSay("needs the scope privatemessages");
  write();
  world.comment("linker", "See https://pills.example/now");
  await expect.poll(() => requests(world, "/user/linker")).toHaveLength(1);
  await expect.poll(() => world.rows("select from unread_authors")).toEqual([]);
  // It would work now, but is not tried again so soon.
  expect(requests(world, "/api/user_data_by_account_ids")).toEqual([]);
});
