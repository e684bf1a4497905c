import { setTimeout as sleep } from "node:timers/promises";

const TICK_MS = 100;
const TICKS_PER_LOOK = 10;
/** A service that never catches up must not keep the run from its verdicts. */
const LONGEST_STANDSTILL_MS = 300_000;

/** Stands still while the service is far behind. A slow machine then has a longer storm, and still works in it. */
export class StormClock {
  #elapsedMs = 0;
  #stopped = false;
  #waiting: { atMs: number; wake(): void }[] = [];

  constructor(isBehind: () => Promise<boolean>) {
    void this.#run(isBehind);
  }

  reach(atMs: number): Promise<void> {
    return new Promise((wake) => this.#waiting.push({ atMs, wake }));
  }

  stop(): void {
    this.#stopped = true;
  }

  async #run(isBehind: () => Promise<boolean>): Promise<void> {
    let keptUpAt = Date.now();
    while (!this.#stopped) {
      const behind = await isBehind();
      if (!behind) keptUpAt = Date.now();
      const stepMs = behind && Date.now() - keptUpAt < LONGEST_STANDSTILL_MS ? 0 : TICK_MS;
      for (let tick = 0; tick < TICKS_PER_LOOK; tick++) {
        await sleep(TICK_MS);
        this.#elapsedMs += stepMs;
        for (const { atMs, wake } of this.#waiting) if (atMs <= this.#elapsedMs) wake();
        this.#waiting = this.#waiting.filter(({ atMs }) => atMs > this.#elapsedMs);
      }
    }
  }
}
