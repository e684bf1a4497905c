import { setTimeout as sleep } from "node:timers/promises";
import type { RedditSandbox } from "../../sandbox/reddit/server.ts";
import { findRuns } from "../../src/features/repeats/counting.ts";
import { readPage } from "../../src/reddit/answers.ts";
import { itemShape } from "../../src/reddit/data-api/shapes.ts";
import type { Item, Page } from "../../src/reddit/reddit.ts";
import { textOfItem } from "../../src/store/items/item-text.ts";
import { comparable } from "../../src/text/normalise.ts";

const POLL_MS = 30_000;
const PAGE = 50;
const CACHE_MS = 10_000;
const COUNTING = { matchScore: 85, gapAllowance: 1, minWordCount: 1, useItemAsReference: true };
const THRESHOLD = 3;

/**
 * A simple bot to compare with. It polls each subreddit's posts and comments every 30 seconds, 50 to a page, and asks
 * for the history of each item's author unless it did so in the last 10 seconds. It counts repeats as Modroom does.
 * It slows down rather than run into Reddit's limit.
 */
export class Baseline {
  /** When each author was first caught. */
  readonly caught = new Map<string, number>();
  judged = 0;
  readonly #reddit: RedditSandbox;
  readonly #since = Math.floor(Date.now() / 1000) * 1000;
  readonly #seen = new Set<string>();
  readonly #histories = new Map<string, { at: number; entries: Item[] }>();
  readonly #stopping = new AbortController();
  #token = "";
  #turn: Promise<unknown> = Promise.resolve();

  constructor(reddit: RedditSandbox) {
    this.#reddit = reddit;
  }

  async start(subreddits: readonly string[]): Promise<void> {
    const { url, env } = this.#reddit;
    const answer = await fetch(`${url}/api/v1/access_token`, {
      method: "POST",
      headers: {
        authorization: `Basic ${btoa(`${env.REDDIT_CLIENT_ID}:${env.REDDIT_CLIENT_SECRET}`)}`,
        "user-agent": "bench:baseline:1",
      },
      body: new URLSearchParams({
        grant_type: "password",
        username: env.REDDIT_USERNAME,
        password: env.REDDIT_PASSWORD,
      }),
    });
    this.#token = ((await answer.json()) as { access_token: string }).access_token;
    for (const subreddit of subreddits) {
      this.#watch(subreddit).catch((error: unknown) => {
        if (!this.#stopping.signal.aborted) throw error;
      });
    }
  }

  stop(): void {
    this.#stopping.abort();
  }

  async #watch(subreddit: string): Promise<void> {
    for (;;) {
      const nextPoll = sleep(POLL_MS, undefined, { ref: false });
      const fresh = [...(await this.#newIn(`r/${subreddit}/new`)), ...(await this.#newIn(`r/${subreddit}/comments`))];
      for (const item of fresh.reverse()) await this.#judge(item);
      await nextPoll;
    }
  }

  async #newIn(path: string): Promise<Item[]> {
    const fresh: Item[] = [];
    for (let after = ""; ; after = fresh.at(-1)?.id ?? "") {
      const { entries, next } = await this.#get(`${path}?limit=${PAGE}&after=${after}`);
      const unseen = entries.filter(({ id, createdAt }) => !this.#seen.has(id) && +createdAt >= this.#since);
      for (const { id } of unseen) this.#seen.add(id);
      fresh.push(...unseen);
      if (!next || unseen.length < entries.length) return fresh;
    }
  }

  async #judge(item: Item): Promise<void> {
    const author = item.author ?? "";
    let history = this.#histories.get(author);
    if (!history || Date.now() - history.at > CACHE_MS) {
      history = { entries: (await this.#get(`user/${author}/overview?limit=100&sort=new`)).entries, at: Date.now() };
      this.#histories.set(author, history);
    }
    const compared = (one: Item): Item & { comparable: string } => ({
      ...one,
      comparable: comparable(textOfItem(one)),
    });
    const { longest } = findRuns(history.entries.map(compared), compared(item), COUNTING);
    if (longest.length >= THRESHOLD && !this.caught.has(author)) this.caught.set(author, Date.now());
    this.judged++;
  }

  /** Requests go one after another. When they run low, the rest of the window is shared out among those left. */
  #get(path: string): Promise<Page<Item>> {
    const { signal } = this.#stopping;
    const answering = this.#turn.then(() =>
      fetch(`${this.#reddit.url}/${path}&raw_json=1`, {
        signal,
        headers: { authorization: `bearer ${this.#token}`, "user-agent": "bench:baseline:1" },
      }),
    );
    this.#turn = answering
      .then(({ headers }) => {
        const header = (name: string): number => Number(headers.get(`x-ratelimit-${name}`));
        const aheadOfTime = header("remaining") / (header("remaining") + header("used")) < header("reset") / 600 - 0.1;
        const pauseMs =
          aheadOfTime || header("remaining") < 1 ? (header("reset") * 1000) / Math.max(1, header("remaining")) : 0;
        return sleep(pauseMs, undefined, { signal });
      })
      .catch(() => {});
    return answering.then((answer) => readPage(itemShape, undefined, () => answer.json()));
  }
}
