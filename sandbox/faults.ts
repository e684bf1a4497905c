import type { SandboxRequest, SandboxResponse } from "./loopback.ts";

export interface Mishap {
  delayMs?: number;
  /** Ends the delay early. */
  until?: Promise<unknown>;
  respond?: SandboxResponse;
  /** Destroys the socket instead of answering. */
  drop?: boolean;
  /** The request takes effect before the fault applies: a success whose answer is late or lost. */
  afterHandling?: boolean;
}

export interface Fault extends Mishap {
  /** Tested on "METHOD /path", without the query. */
  match: RegExp;
  /** How many requests it affects. Default: all, until it is removed. */
  times?: number;
}

/** The faults waiting on one stand-in. Where several match a request, the oldest applies. */
export class Faults {
  readonly #waiting = new Set<{ fault: Fault; remaining: number }>();
  /** Asked about each request that no fault matches. */
  otherwise: (request: SandboxRequest) => Mishap | undefined = () => undefined;

  /** Returns a function that removes the fault. */
  add(fault: Fault): () => void {
    const entry = { fault, remaining: fault.times ?? Number.POSITIVE_INFINITY };
    if (entry.remaining > 0) this.#waiting.add(entry);
    return () => {
      this.#waiting.delete(entry);
    };
  }

  clear(): void {
    this.#waiting.clear();
  }

  /** Finds the fault for a request and uses up one of its times. */
  take(method: string, path: string): Fault | undefined {
    for (const entry of this.#waiting) {
      // Unlike test(), search() keeps no position between calls on a global pattern.
      if (`${method} ${path}`.search(entry.fault.match) === -1) continue;
      entry.remaining -= 1;
      if (entry.remaining <= 0) this.#waiting.delete(entry);
      return entry.fault;
    }
    return undefined;
  }
}
