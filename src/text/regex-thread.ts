import { createContext, Script } from "node:vm";
import { parentPort, workerData } from "node:worker_threads";

// The worker thread of regex-runner.ts. It imports nothing of ours, so that a thread starts quickly.

export const THREAD_URL = import.meta.url;
export const TASK_LIMIT_MS = 500;

export interface RegexTask {
  id: number;
  regex: RegExp;
  texts: readonly string[];
  /** Without it, the task is a search. */
  replacement?: string;
}

export interface Matches {
  count: number;
  first?: string;
}

export interface RegexResult {
  id: number;
  /** Absent if the time ran out. */
  results?: Matches[] | string[];
  spentMs: number;
}

const LONGEST_SAMPLE = 200;
const LONGEST_REPLACED = 40_000;

function perform({ regex, texts, replacement }: RegexTask): RegexResult["results"] {
  if (replacement !== undefined)
    return texts.map((text) => text.replace(regex, replacement).slice(0, LONGEST_REPLACED));
  return texts.map((text) => {
    const found = text.match(regex);
    return {
      count: regex.global ? (found?.length ?? 0) : Number(found !== null),
      first: found?.[0].slice(0, LONGEST_SAMPLE),
    };
  });
}

if (workerData === THREAD_URL) {
  // Only a script can be given a time limit. That costs more than most searches, so tasks share one until it runs out.
  const call = new Script("work()");
  const context = createContext();
  parentPort?.on("message", (tasks: RegexTask[]) => {
    for (let [first] = tasks; first; [first] = tasks) {
      const done: RegexResult[] = [];
      let startedAt = performance.now();
      const work = (): void => {
        for (const task of tasks) {
          startedAt = performance.now();
          done.push({ id: task.id, results: perform(task), spentMs: performance.now() - startedAt });
        }
      };
      try {
        call.runInContext(Object.assign(context, { work }), { timeout: TASK_LIMIT_MS });
      } catch {
        // Only the first has had all the time. Any other goes first in the next turn.
        if (done.length === 0) done.push({ id: first.id, spentMs: performance.now() - startedAt });
      }
      tasks.splice(0, done.length);
      parentPort?.postMessage(done);
    }
  });
}
