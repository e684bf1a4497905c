import * as fc from "fast-check";
import { expect, onTestFinished, test } from "vitest";
import { createLog } from "../../src/log.ts";
import { modmailPoll } from "../../src/pipeline/intake/poll-modmail.ts";
import { msUntilNextRound } from "../../src/pipeline/recurring.ts";
import { Budget } from "../../src/reddit/budget.ts";
import { budgetLedger } from "../../src/store/budget-ledger.ts";
import { openDatabase } from "../../src/store/db/database.ts";
import { createDatabase } from "../support/database.ts";

const PRIORITIES = [
  "interactive",
  "action",
  "intake",
  "suspect-history",
  "backfill",
  "young-history",
  "history",
  "routine-history",
];
const WINDOW_MS = 600_000;

/** A budget in front of a Reddit that allows 1,000 requests a window, on a clock of its own. */
function simulation(usedAlready = 0) {
  const world = { now: 0, used: usedAlready };
  const budget = new Budget(() => world.now);
  const report = () =>
    budget.observe({ used: world.used, remaining: 1000 - world.used, resetsInMs: WINDOW_MS - world.now });
  report();
  const request = async () => {
    world.used++;
    report();
  };
  /** Zero if the request went out, or else how long it was told to wait. */
  const ask = (priority) =>
    budget.spend(priority, request).then(
      () => 0,
      (error) => error.retryAfterMs,
    );
  return { world, budget, ask };
}

test("greedy low priorities never cost a poll or a click in a whole window, and use most of what is left", async () => {
  const { world, ask } = simulation();
  for (; world.now < WINDOW_MS; world.now += 1000) {
    for (const greedy of ["backfill", "history"]) while ((await ask(greedy)) === 0);
    if (world.now % 4000 === 0) for (let listing = 0; listing < 3; listing++) expect(await ask("intake")).toBe(0);
    if (world.now % 20_000 === 0) expect(await ask("interactive")).toBe(0);
  }
  expect(world.used).toBeGreaterThan(950);
  expect(world.used).toBeLessThanOrEqual(1000);
});

test("a priority is refused only when those below it are, and is let through after the wait it was told", async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(1000), fc.nat(WINDOW_MS - 1), async (used, now) => {
      const waits = [];
      for (const priority of PRIORITIES) {
        const { world, budget, ask } = simulation(used);
        world.now = now;
        const wait = await ask(priority);
        waits.push(wait);
        world.now += wait + 1;
        if (wait > 0) expect(await budget.spend(priority, async () => "sent")).toBe("sent");
      }
      expect(waits).toEqual(waits.toSorted((a, b) => a - b));
      expect(waits[0] > 0).toBe(used === 1000);
    }),
  );
});

test("a 429 pauses even clicks", async () => {
  const { world, budget, ask } = simulation();
  budget.pause(4000);
  expect(await ask("interactive")).toBe(4000);
  world.now = 4000;
  expect(await ask("interactive")).toBe(0);
});

test("a late answer never gives back what has been spent since", async () => {
  const { world, budget } = simulation(900);
  world.now = 20_000;
  budget.observe({ used: 700, remaining: 300, resetsInMs: WINDOW_MS });
  expect(budget.status().remaining).toBe(100);
});

test("budgets that share a ledger spend the limit exactly once before any answer arrives, and pause together", async () => {
  const { db, close } = await openDatabase({ url: await createDatabase("migrated") }, createLog([]));
  onTestFinished(close);
  let now = 0;
  const budgets = [1, 2, 3].map(() => new Budget(() => now));
  budgets[0].observe({ used: 960, remaining: 40, resetsInMs: 5000 });
  for (const budget of budgets) await budget.share(budgetLedger(db));
  const ask = (budget, request = async () => 0) =>
    budget.spend("interactive", request).catch((error) => error.retryAfterMs);

  const waits = await Promise.all(budgets.flatMap((budget) => Array.from({ length: 30 }, () => ask(budget))));
  expect(waits.toSorted()).toEqual([...Array(40).fill(0), ...Array(50).fill(5000)]);

  now = 5000;
  await ask(budgets[0], async () => budgets[0].pause(7000));
  expect(await Promise.all(budgets.map((budget) => ask(budget)))).toEqual([7000, 7000, 7000]);
});

test("greedy rules keep to their share beside greedy histories, and alone use what is left", async () => {
  const spentBy = async (...greedy) => {
    const { world, ask } = simulation();
    const spent = Object.fromEntries(greedy.map((priority) => [priority, 0]));
    for (; world.now < WINDOW_MS; world.now += 1000) {
      for (const priority of greedy) while ((await ask(priority)) === 0) spent[priority]++;
      if (world.now % 4000 === 0) for (let listing = 0; listing < 3; listing++) expect(await ask("intake")).toBe(0);
      if (greedy.length === 1 && world.now % 10_000 === 0) expect(await ask("routine-history")).toBe(0);
    }
    return spent;
  };
  const shared = await spentBy("rules", "routine-history");
  // A quarter of the limit. Its last request comes free only as the window ends.
  expect(shared.rules).toBe(249);
  expect(shared["routine-history"]).toBeGreaterThan(170);
  expect((await spentBy("rules")).rules).toBeGreaterThan(350);
});

test("rules that are told to wait are let through after that wait", async () => {
  await fc.assert(
    fc.asyncProperty(fc.nat(1000), fc.nat(WINDOW_MS - 1), async (used, now) => {
      const { world, budget, ask } = simulation(used);
      world.now = now;
      let wait = 0;
      while (wait === 0) wait = await ask("rules");
      world.now += wait + 1;
      expect(await budget.spend("rules", async () => "sent")).toBe("sent");
    }),
  );
});

test("a backfill that takes all it may leaves the rules their share, and suspects their histories", async () => {
  const { world, ask } = simulation();
  world.now = 30_000;
  while ((await ask("backfill")) === 0);
  expect(await ask("history")).toBeGreaterThan(0);
  for (const priority of ["rules", "suspect-history"]) {
    let sent = 0;
    while ((await ask(priority)) === 0) sent++;
    expect(sent, priority).toBeGreaterThanOrEqual(20);
  }
});

test("after a cold start on a busy network, the other readings make way so that the poll goes on", async () => {
  const { world, budget, ask } = simulation(100);
  // Modmail lists four folders. The requests are those of the busy benchmark.
  const readings = [
    { work: modmailPoll, requests: 4, dueAt: 0 },
    ...Array.from({ length: 3 }, () => ({ work: { everyPolls: 2, everyPollsWhenScarce: 4 }, requests: 1, dueAt: 0 })),
  ];
  let refusedPolls = 0;
  for (; world.now < WINDOW_MS; world.now += 1000) {
    for (const greedy of ["rules", "backfill"]) while ((await ask(greedy)) === 0);
    if (world.now % 5000 !== 0 && (await ask("intake")) > 0) refusedPolls++;
    if (world.now % 8000 === 0) await ask("interactive");
    for (const reading of readings.filter(({ dueAt }) => dueAt <= world.now)) {
      for (let request = 0; request < reading.requests; request++) await ask("intake");
      reading.dueAt = world.now + msUntilNextRound(reading.work, budget.status(), 4000);
    }
  }
  // A listing reaches 40 seconds back.
  expect(refusedPolls).toBeLessThan(20);
});

test("modmail keeps within 30 seconds unless requests run out, and then waits no longer than the window", () => {
  const wait = (remaining, resetsInMs, spentAbove = 450) =>
    msUntilNextRound(modmailPoll, { limit: 1000, remaining, resetsInMs, spentAbove }, 4000);
  expect([900, 450, 300].map((remaining) => wait(remaining, 300_000))).toEqual([16_000, 24_000, 96_000]);
  expect([40_000, 5000].map((resetsInMs) => wait(10, resetsInMs))).toEqual([40_000, 24_000]);
  // A wave of suspects has taken all it may, but the poll needs little.
  expect(wait(360, 300_000, 150)).toBe(24_000);
});

test("where the poll needs more than is held for it, histories make way for it within a few windows", async () => {
  let now = 0;
  const budget = new Budget(() => now);
  const ask = (priority) => budget.spend(priority, async () => true).catch(() => false);
  const windows = Array.from({ length: 6 }, () => ({ refusedPolls: 0, histories: 0 }));
  for (; now < windows.length * WINDOW_MS; now += 800) {
    const counts = windows[Math.floor(now / WINDOW_MS)];
    while (await ask("suspect-history")) counts.histories++;
    if (!(await ask("intake"))) counts.refusedPolls++;
  }
  expect(windows[0].refusedPolls).toBeGreaterThan(50);
  expect(windows[1].refusedPolls).toBeLessThan(windows[0].refusedPolls);
  expect(windows[5].refusedPolls).toBe(0);
  expect(windows[5].histories).toBeGreaterThan(200);
});

test("a poll that takes all it is left starves neither the backfill nor suspects, who keep their lead", async () => {
  let now = 0;
  const budget = new Budget(() => now);
  const ask = (priority) => budget.spend(priority, async () => true).catch(() => false);
  let last = {};
  for (let window = 1; window <= 3; window++) {
    last = { backfill: 0, suspects: 0 };
    for (; now < window * WINDOW_MS; now += 500) {
      if (window > 1) while (await ask("backfill")) last.backfill++;
      if (window > 1 && now % 20_000 === 0 && now % WINDOW_MS < 100_000) last.suspects += await ask("suspect-history");
      if (window === 1 || now % 3000 !== 0) await ask("intake");
    }
  }
  expect(last.backfill).toBeGreaterThanOrEqual(50);
  expect(last.suspects).toBeGreaterThanOrEqual(3);
});

test("an answer from the old window that arrives in the new one does not wipe the poll's reserve", async () => {
  const { world, budget, ask } = simulation();
  for (let request = 0; request < 800; request++) await ask("intake");
  world.now = WINDOW_MS + 100;
  budget.observe({ used: 1, remaining: 999, resetsInMs: WINDOW_MS });
  budget.observe({ used: 801, remaining: 199, resetsInMs: 0 });
  world.now += 1000;
  await budget.spend("intake", async () => {});
  expect(budget.status().lastSpentAbove).toBe(800);
});
