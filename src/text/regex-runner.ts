import { Worker } from "node:worker_threads";
import { type Matches, type RegexResult, type RegexTask, TASK_LIMIT_MS, THREAD_URL } from "./regex-thread.ts";

const TOTAL_LIMIT_MS = 2000;

const waiting = new Map<number, (answer: RegexResult) => void>();
const unsent: RegexTask[] = [];
let thread: Worker | undefined;
let lastId = 0;

/**
 * Runs moderators' regular expressions on strangers' text, off the main thread and within a time allowance.
 * One runner serves one item. A result is undefined if its time ran out.
 */
export class RegexRunner {
  /** They are not tried again. */
  readonly tooSlow = new Set<RegExp>();
  /** A history asks about the same few subreddits hundreds of times. */
  readonly #tested = new Map<RegExp, Map<string, Promise<boolean | undefined>>>();
  #queue: Promise<unknown> = Promise.resolve();
  #spentMs = 0;

  test(regex: RegExp, text: string): Promise<boolean | undefined> {
    const byText = this.#tested.get(regex) ?? new Map<string, Promise<boolean | undefined>>();
    const result =
      byText.get(text) ?? this.search(regex, [text]).then((found) => found?.some(({ count }) => count > 0));
    this.#tested.set(regex, byText.set(text, result));
    return result;
  }

  search(regex: RegExp, texts: readonly string[]): Promise<Matches[] | undefined> {
    return this.#run({ regex, texts }) as Promise<Matches[] | undefined>;
  }

  replace(regex: RegExp, replacement: string, texts: readonly string[]): Promise<string[] | undefined> {
    return this.#run({ regex, texts, replacement }) as Promise<string[] | undefined>;
  }

  /** One at a time, so that a slow pattern is found out before it is sent a hundred times. */
  #run(task: Omit<RegexTask, "id">): Promise<RegexResult["results"]> {
    const running = this.#queue.then(async () => {
      if (this.tooSlow.has(task.regex) || this.#spentMs > TOTAL_LIMIT_MS) return undefined;
      const { results, spentMs } = await send({ ...task, id: ++lastId });
      this.#spentMs += spentMs;
      if (!results || this.#spentMs > TOTAL_LIMIT_MS) this.tooSlow.add(task.regex);
      return results;
    });
    this.#queue = running;
    return running;
  }
}

/** The tasks of items that are judged side by side travel together. */
function send(task: RegexTask): Promise<RegexResult> {
  if (unsent.push(task) === 1) {
    setImmediate(() => {
      thread ??= startThread();
      thread.ref();
      thread.postMessage(unsent.splice(0));
    });
  }
  return new Promise((resolve) => waiting.set(task.id, resolve));
}

function startThread(): Worker {
  const started = new Worker(new URL(THREAD_URL), { workerData: THREAD_URL, execArgv: [] });
  const answer = (reply: RegexResult): void => {
    waiting.get(reply.id)?.(reply);
    waiting.delete(reply.id);
    if (waiting.size === 0) started.unref();
  };
  started.on("message", (replies: RegexResult[]) => replies.forEach(answer));
  // A thread that runs out of memory takes its tasks with it, and the next task starts another.
  return started.on("error", () => {
    thread = undefined;
    for (const id of [...waiting.keys()]) answer({ id, spentMs: TASK_LIMIT_MS });
  });
}
