export interface RateLimit {
  requests: number;
  windowMs: number;
}

interface Allowance {
  headers: Record<string, string>;
  /** In seconds; present only when the request is refused. */
  retryAfter?: number;
}

export class RateLimiter {
  readonly #limit: RateLimit;
  readonly #windows = new Map<string, { used: number; endsAt: number }>();

  constructor(limit: RateLimit) {
    this.#limit = limit;
  }

  /** Each channel has its own allowance on a route, under the route's one bucket name. */
  take(route: string, channelId = ""): Allowance {
    const { requests, windowMs } = this.#limit;
    const now = Date.now();
    const current = this.#windows.get(route + channelId);
    const window = current && current.endsAt > now ? current : { used: 0, endsAt: now + windowMs };
    this.#windows.set(route + channelId, window);
    window.used += 1;
    const resetAfter = (window.endsAt - now) / 1000;
    const headers = {
      "x-ratelimit-bucket": Buffer.from(route).toString("base64url"),
      "x-ratelimit-limit": String(requests),
      "x-ratelimit-remaining": String(Math.max(0, requests - window.used)),
      "x-ratelimit-reset": String(window.endsAt / 1000),
      "x-ratelimit-reset-after": String(resetAfter),
    };
    if (window.used <= requests) return { headers };
    return {
      headers: { ...headers, "retry-after": String(Math.ceil(resetAfter)), "x-ratelimit-scope": "user" },
      retryAfter: resetAfter,
    };
  }
}
