/** Reddit's request budget: a fixed window, which here opens with its first request. */
export class RateWindow {
  readonly #limit: number;
  readonly #lengthMs: number;
  #used = 0;
  #endsAt = 0;

  constructor(limit: number, lengthMs: number) {
    this.#limit = limit;
    this.#lengthMs = lengthMs;
  }

  spend(now: number): { allowed: boolean; headers: Record<string, string> } {
    if (now >= this.#endsAt) {
      this.#used = 0;
      this.#endsAt = now + this.#lengthMs;
    }
    this.#used += 1;
    return {
      allowed: this.#used <= this.#limit,
      headers: {
        "x-ratelimit-used": String(this.#used),
        "x-ratelimit-remaining": Math.max(0, this.#limit - this.#used).toFixed(1),
        "x-ratelimit-reset": String(Math.ceil((this.#endsAt - now) / 1000)),
      },
    };
  }
}
