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

const LIMIT = 6000;
const WAITING = "from pgboss.job where name = 'rules' and state = 'created' and data->'throttled' = 'true'";
const NEEDY = { name: "needy", kind: "comment", rules: [{ kind: "author", include: [{ totalKarma: "> -5" }] }] };

/** One real item waits for a request, and as many copies of its job as may wait. */
async function overloadedWorld(checks) {
  const world = await ruledWorld(checks, { rateLimit: LIMIT });
  world.reddit.spendBudget(LIMIT / 2);
  await world.settle();
  world.comment("patient", "My shop");
  await expect.poll(() => world.rows(`select ${WAITING}`)).toHaveLength(1);
  expect(world.slack.messages()).toEqual([]);
  await world.rows(`insert into pgboss.job (name, data, start_after)
    select name, data, now() + interval '1 hour' from (select * ${WAITING}) as one, generate_series(1, ${LIMIT})`);
  return world;
}

test("once more items wait than requests can serve, a new one goes on to its other checks, and the team is told", async () => {
  const world = await overloadedWorld([{ ...NEEDY, actions: [{ kind: "report" }] }, onWord("shop", ALERT)]);
  world.comment("latecomer", "Our shop");
  await world.cardsSay("u/latecomer");
  await world.cardsSay("The rules need more requests than Reddit allows");
  expect(cardsWith(world, "u/patient")).toEqual([]);
  await world.rows(`delete ${WAITING}`);
  await world.cardsSay("Resolved: The rules need more requests");
});

test.each([
  ["only reported it", { actions: [{ kind: "report" }] }],
  ["approved it", { actions: [{ kind: "approve" }], postTrigger: "next" }],
])("heavy traffic does not remove an item where a skipped check would have %s", async (_, needy) => {
  const removing = { ...onWord("shop", [{ kind: "remove" }]), itemIs: [{ approved: false }] };
  const world = await overloadedWorld([{ ...NEEDY, ...needy }, removing]);
  world.comment("latecomer", "Our shop");
  await world.cardsSay("“needy” comes first and could not be judged");
  expect(await world.rows("select from actions")).toEqual([]);
});

test("a skipped check that changes nothing for the later ones does not hold their removal back", async () => {
  const needy = { ...NEEDY, actions: [{ kind: "report" }], postTrigger: "next" };
  const world = await overloadedWorld([needy, onWord("shop", [{ kind: "remove" }])]);
  world.comment("latecomer", "Our shop");
  await expect
    .poll(() => world.rows("select request->>'type' as type, status from actions"))
    .toEqual([{ type: "remove", status: "done" }]);
});

test("an item that could cancel a dispatch waits, however many others do", async () => {
  const cancel = { kind: "cancelDispatch", target: "parent" };
  const world = await overloadedWorld([{ ...NEEDY, actions: [cancel] }]);
  const { fullname } = world.comment("latecomer", "Here is the source");
  await expect.poll(() => world.rows(`select ${WAITING} and data->>'itemId' = '${fullname}'`)).toHaveLength(1);
});

test("a comment whose post cannot be read for lack of requests does not pass for one in a safe thread", async () => {
  const inSafeThread = { name: "safe", kind: "comment", itemIs: [{ over_18: false }], actions: ALERT };
  const patient = { ...NEEDY, authorIs: { include: [{ name: ["patient"] }] }, actions: ALERT };
  const world = await overloadedWorld([patient, inSafeThread, onWord("shop", ALERT)]);
  world.comment("latecomer", "Our shop");
  const [card] = await world.cardsSay("u/latecomer");
  expect(card.text).toContain("Rules: shop");
});
