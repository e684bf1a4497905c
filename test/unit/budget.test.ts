import * as fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/reddit/budget.ts";

const PRIORITIES = ["interactive", "action", "intake", "history", "routine-history", "backfill"];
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
