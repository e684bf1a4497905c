import { expect, test } from "vitest";
import { cardsWith, onWord, ruledWorld } from "../../support/ruled-world.ts";

const ALERT = [{ kind: "alert" }];

test("only an item that triggers, or needs a request, gets a job of its own", async () => {
  const world = await ruledWorld([
    onWord("shop", ALERT),
    {
      ...onWord("http", ALERT),
      rules: [...onWord("http").rules, { kind: "author", include: [{ totalKarma: "< 0" }] }],
    },
  ]);
  await world.stop();
  const plain = Array.from({ length: 30 }, (_, at) => world.comment(`reader_${at}`, `Nice ${at}`));
  const own = [world.comment("seller", "My shop"), world.comment("linker", "See http://ferns.example")];
  await world.start();
  await world.settle();

  const ids = async (query) => (await world.rows(query)).map(({ id }) => id).toSorted();
  const names = (items) => items.map(({ fullname }) => fullname).toSorted();
  expect(await ids("select data->>'itemId' as id from pgboss.job where name = 'rules'")).toEqual(names(own));
  expect(await ids("select item_id as id from rule_runs")).toEqual(names([...plain, ...own]));
  expect(world.slack.messages().map(({ text }) => /u\/(\w+)/.exec(text)[1])).toEqual(["seller"]);
});

test("once more items wait than requests can serve, a new one goes on to its other checks, and the team is told", async () => {
  const LIMIT = 6000;
  const needy = { name: "needy", kind: "comment", rules: [{ kind: "author", include: [{ totalKarma: "< 0" }] }] };
  const checks = [{ ...needy, actions: [{ kind: "report" }] }, onWord("shop", ALERT)];
  const world = await ruledWorld(checks, { rateLimit: LIMIT });
  world.reddit.spendBudget(LIMIT / 2);
  await world.settle();

  world.comment("patient", "My shop");
  const waiting = "from pgboss.job where name = 'rules' and state = 'created' and data->'throttled' = 'true'";
  await expect.poll(() => world.rows(`select ${waiting}`)).toHaveLength(1);
  expect(world.slack.messages()).toEqual([]);
  await world.rows(`insert into pgboss.job (name, data, start_after)
    select name, data, now() + interval '1 hour' from (select * ${waiting}) as one, generate_series(1, ${LIMIT})`);

  world.comment("latecomer", "Our shop");
  await world.cardsSay("u/latecomer");
  await world.cardsSay("The rules need more requests than Reddit allows");
  expect(cardsWith(world, "u/patient")).toEqual([]);
  await world.rows(`delete ${waiting}`);
  await world.cardsSay("Resolved: The rules need more requests");
});
