import { createHash } from "node:crypto";
import { z } from "zod";
import type { InputOf, OperationName } from "../../../connector/src/operations/all-operations.ts";
import type { Call } from "../../../connector/src/protocol.ts";
import { sameName } from "../../input/names.ts";
import { readBody } from "../answers.ts";
import type { Budget } from "../budget.ts";
import type { Memory } from "../memory.ts";
import type { Priority } from "../reddit.ts";
import { NOT_SERVED, RedditError } from "../reddit-error.ts";
import { unwrap } from "./failures.ts";
import { type ConnectorConfig, NOT_INSTALLED, OTHER_PROTOCOL, SUBREDDIT_ID, send } from "./gateway.ts";
import { RequestQueue, type Urgency } from "./request-queue.ts";

export interface ConnectorOptions {
  budget: Budget;
  /** Asked for each time, since the credentials are tried before the database is open. */
  memory(): Memory;
  gapMs: number;
}

export type Write = <Name extends OperationName>(
  subreddit: string,
  operation: Name,
  input: InputOf<Name>,
  priority: Priority,
) => Promise<unknown>;

const installationShape = z.object({ id: z.string().regex(SUBREDDIT_ID), name: z.string() });
const foundShape = z.tuple([installationShape.nullable()]);
const NAME = /^[\w-]{1,50}$/;

/** The team's app, as it is installed in each subreddit. */
export class Installations {
  readonly app: string;
  readonly #home: string;
  readonly #options: ConnectorOptions;
  readonly #queue: RequestQueue;
  readonly #closed = new AbortController();
  /** By id. */
  readonly #names = new Map<string, string>();
  #greeted = false;

  constructor(config: ConnectorConfig, options: ConnectorOptions) {
    this.app = config.app;
    this.#home = config.subredditId;
    this.#options = options;
    const sendTo = (id: string, calls: Call[]): ReturnType<typeof send> => send(config, id, calls, this.#closed.signal);
    this.#queue = new RequestQueue(sendTo, { ...options, home: this.#home });
  }

  get memory(): Memory {
    return this.#options.memory();
  }

  /** The first call proves the token, and tells whose id the environment holds. */
  async greet(urgency: Urgency): Promise<void> {
    if (this.#greeted) return;
    const { value } = await this.#call(undefined, { operation: "installation", input: {} }, urgency);
    const { id, name } = readBody(installationShape, value);
    this.#names.set(id, name);
    this.#greeted = true;
  }

  /** The subreddits that have the app, as far as we know. */
  async known(): Promise<string[]> {
    const working = [...this.#names].flatMap(([id, name]) => (this.#queue.isWorking(id) ? name : []));
    return [...new Set([...working, ...(await this.memory.watched())].map((name) => name.toLowerCase()))];
  }

  isDown(subreddit: string): boolean {
    return [...this.#names].some(([id, name]) => sameName(name, subreddit) && this.#queue.isDown(id));
  }

  async read<Name extends OperationName>(
    subreddit: string,
    operation: Name,
    input: InputOf<Name>,
    urgency: Urgency,
  ): Promise<unknown> {
    return (await this.#call(await this.#idOf(subreddit, urgency), { operation, input }, urgency)).value;
  }

  /** For what all of Reddit can see. It rides along with whichever request goes next, and `servedBy` says where to. */
  async readAnywhere<Name extends OperationName>(
    operation: Name,
    input: InputOf<Name>,
    urgency: Urgency,
  ): Promise<{ value: unknown; servedBy: string }> {
    await this.greet(urgency);
    return this.#call(undefined, { operation, input }, urgency);
  }

  /** One action can make several writes, so each write's id also stands for what it says. */
  writer(actionId: () => string): Write {
    return async (subreddit, operation, input, priority) => {
      const digest = createHash("sha256")
        .update(JSON.stringify([operation, input]))
        .digest("base64url");
      const call = { operation, input, writeId: `${actionId()}:${digest}` };
      return (await this.#call(await this.#idOf(subreddit, priority), call, priority)).value;
    };
  }

  close(): void {
    this.#closed.abort();
  }

  async #idOf(subreddit: string, urgency: Urgency): Promise<string> {
    await this.greet(urgency);
    const [known] = [...this.#names].find(([, name]) => sameName(name, subreddit)) ?? [];
    if (known) return known;
    const lookup = NAME.test(subreddit) && (await this.readAnywhere("subreddits", { names: [subreddit] }, urgency));
    const [found] = lookup ? readBody(foundShape, lookup.value) : [];
    if (!found) throw new RedditError("not-found", "Reddit does not know that subreddit");
    this.#names.set(found.id, found.name);
    return found.id;
  }

  async #call(id: string | undefined, call: Call, urgency: Urgency): Promise<{ value: unknown; servedBy: string }> {
    const { budget } = this.#options;
    const ask = async (): Promise<{ value: unknown; servedBy: string }> => {
      const { subredditId, result } = await this.#queue
        .add({ subredditId: id, urgency, call })
        .catch((error: unknown) => Promise.reject(this.#withRemedy(error, id)));
      return { value: unwrap(result), servedBy: this.#names.get(subredditId) ?? "" };
    };
    // Intake grows with the number of installations, and is held back by its turns alone.
    if (urgency === "activity" || urgency === "intake") return ask();
    return budget.spend(urgency, ask, call.operation).catch((error: unknown) => {
      if (error instanceof RedditError && error.status === 429)
        budget.pauseEndpoint(call.operation, error.retryAfterMs);
      throw error;
    });
  }

  /** A reading for all of Reddit must not fail as a refusal, which would be taken for the answer about a user. */
  #withRemedy(error: unknown, id: string | undefined): unknown {
    if (!(error instanceof RedditError) || ![NOT_INSTALLED, OTHER_PROTOCOL].includes(error.code ?? "")) return error;
    if (id) {
      // Each subreddit installs and updates the app by itself, so the others may be served.
      const notInstalled = `the app ${this.app} is not installed there. Install it from developers.reddit.com/apps/${this.app}`;
      const text = error.code === NOT_INSTALLED ? notInstalled : error.message;
      return Object.assign(new RedditError("forbidden", text), { code: NOT_SERVED });
    }
    if (error.code === OTHER_PROTOCOL) return error;
    const cause = "Reddit finds no app REDDIT_CONNECTOR_APP in the subreddit REDDIT_CONNECTOR_SUBREDDIT_ID (404)";
    return new RedditError("credentials", `${cause}. Check both, and that the app is installed there`);
  }
}
