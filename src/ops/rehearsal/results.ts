import { ChannelRefusal, Throttled, Unanswered } from "../../chat/platform.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import { counting } from "../../text/counting.ts";
import { VERSION } from "../../version.ts";
import { NotTried, Unexpected } from "./stage.ts";

/** It is made only of our own words and of numbers, which is what makes the report safe to share. */
export interface Result {
  name: string;
  outcome: "ok" | "FAIL" | "skipped" | "not tried";
  remark: string;
}

const OUTCOME_WIDTH = 10;

const FAILURES: Record<RedditError["failure"], string> = {
  credentials: "the login was not accepted",
  forbidden: "Reddit refused",
  "not-found": "Reddit did not find it",
  rejected: "Reddit rejected it",
  throttled: "Reddit is limiting requests",
  unavailable: "Reddit gave no usable answer",
};

/** Such as `SUBREDDIT_NOTALLOWED`. */
const ERROR_CODE = /^[A-Z_]{3,40}$/;

/** Collects what each attempt came to. An error's own message may name people, so it goes only to `onFailure`. */
export class Results {
  readonly all: Result[] = [];
  readonly #onFailure: (name: string, error: unknown) => void;

  constructor(onFailure: (name: string, error: unknown) => void) {
    this.#onFailure = onFailure;
  }

  /** Says whether it went well. */
  async attempt(name: string, work: () => Promise<unknown>): Promise<boolean> {
    const startedAt = Date.now();
    try {
      await work();
      this.all.push({ name, outcome: "ok", remark: `${((Date.now() - startedAt) / 1000).toFixed(1)} s` });
      return true;
    } catch (error) {
      if (error instanceof NotTried) this.all.push({ name, outcome: "not tried", remark: error.message });
      else if (error instanceof Error && error.name === "AbortError") this.skip(name, "interrupted");
      else {
        this.all.push({ name, outcome: "FAIL", remark: causeOf(error) });
        this.#onFailure(name, error);
      }
      return false;
    }
  }

  skip(name: string, remark: string): void {
    this.all.push({ name, outcome: "skipped", remark });
  }

  count(wanted: Result["outcome"]): number {
    return this.all.filter(({ outcome }) => outcome === wanted).length;
  }

  report(route: string, interrupted: boolean): string[] {
    const passedOver = `${this.count("skipped")} skipped, ${this.count("not tried")} not tried`;
    return [
      `Modroom ${VERSION}, through ${route}, on Node ${process.versions.node} (${process.platform})`,
      ...this.all.map(({ name, outcome, remark }) => `${outcome.padEnd(OUTCOME_WIDTH)}${name}: ${remark}`),
      `${this.count("ok")} ok, ${counting(this.count("FAIL"), "failure")}, ${passedOver}.${interrupted ? " It was interrupted." : ""}`,
    ];
  }
}

function causeOf(error: unknown): string {
  if (error instanceof Unexpected) return error.message;
  if (error instanceof ChannelRefusal) return "the bot may not use the channel";
  if (error instanceof Throttled) return "the chat is limiting requests";
  if (error instanceof Unanswered) return "the chat gave no answer";
  if (!(error instanceof RedditError)) return "an error that is shown above the report";
  const details = [error.status, ERROR_CODE.test(error.code ?? "") && error.code].filter(Boolean).join(", ");
  return FAILURES[error.failure] + (details && ` (${details})`);
}
