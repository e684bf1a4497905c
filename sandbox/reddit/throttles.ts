import { type Fault, Faults } from "../faults.ts";
import type { FieldError } from "./wire/errors.ts";

export interface ThrottleOptions {
  /** The only place where Reddit says how long to wait. Default: nine minutes. */
  text?: string;
  /** How many writes it affects. Default: all, until it is lifted. */
  times?: number;
  /** For /api/comment only: the answer holds both the error and the new comment. */
  stillCreates?: boolean;
}

export interface Throttle {
  error: FieldError;
  stillCreates: boolean;
}

const DEFAULT_TEXT = "Take a break for 9 minutes before trying again.";

/** Reddit's limit on writing, which is apart from the request budget. It is matched and used up like a fault. */
export class Throttles {
  readonly #faults = new Faults();
  readonly #throttles = new WeakMap<Fault, Throttle>();

  /** Returns a function that lifts the throttle. */
  add(match: RegExp, { text = DEFAULT_TEXT, times, stillCreates = false }: ThrottleOptions = {}): () => void {
    const fault: Fault = { match, times };
    this.#throttles.set(fault, { error: ["RATELIMIT", text, "ratelimit"], stillCreates });
    return this.#faults.add(fault);
  }

  take(method: string, path: string): Throttle | undefined {
    const fault = method === "POST" ? this.#faults.take(method, path.replace(/\/$/, "")) : undefined;
    return fault && this.#throttles.get(fault);
  }
}
