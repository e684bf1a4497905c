import { once } from "node:events";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { BUNDLES } from "./bundles.ts";
import type { RedisChore } from "./protocol.ts";

export interface RuntimeThread {
  /** Of the connector's server. */
  url: string;
  onRedis(subredditId: string, chore: RedisChore): Promise<unknown>;
}

const threads = new Map<string, Promise<RuntimeThread>>();

/** Loading the SDK is slow, so gateways share a thread. It keeps no state but each subreddit's Redis, by its random id. */
export function runtimeThread(bundle: string = join(BUNDLES, "connector.cjs")): Promise<RuntimeThread> {
  const thread = threads.get(bundle) ?? start(bundle);
  threads.set(bundle, thread);
  return thread;
}

async function start(bundle: string): Promise<RuntimeThread> {
  const worker = new Worker(join(BUNDLES, "runtime.cjs"), { workerData: bundle, execArgv: [] });
  const [port] = await once(worker, "message");
  worker.unref();
  return {
    url: `http://127.0.0.1:${port}`,
    async onRedis(subredditId, chore) {
      worker.postMessage({ ...chore, subredditId });
      return (await once(worker, "message"))[0];
    },
  };
}
