import { setTimeout as sleep } from "node:timers/promises";
import type { Site } from "../../sandbox/reddit/site.ts";
import { HOUR, MINUTE, SECOND } from "../../src/input/durations.ts";
import { Prose } from "../prose.ts";
import { realTexts } from "./real-texts.ts";

export const PLANTS = {
  troll: "a poor User Score",
  linked: "copies elsewhere on Reddit, with a link",
  unlinked: "copies elsewhere on Reddit, without a link",
  youngLinked: "copies elsewhere on Reddit, with a link, from a young account",
  youngUnlinked: "copies elsewhere on Reddit, without a link, from a young account",
  local: "copies in the watched subreddits",
};
export type PlantKind = keyof typeof PLANTS;

export interface Plant {
  kind: PlantKind;
  author: string;
  subreddit: string;
  writtenAt: number;
}

export interface Edit {
  itemId: string;
  at: number;
  /** False for an early edit, which Reddit neither marks nor lists. */
  listed: boolean;
}

export interface TrafficPlan {
  subreddits: number;
  authors: number;
  /** Each author's earlier comments, in a subreddit that is not watched. */
  pastLength: number;
  trolls: number;
}

const ELSEWHERE = "elsewhere";
const POST_SHARE = 10;
const LINK_SHARE = 20;
const YOUNG_SHARE = 20;
const MAIL_SHARE = 500;
/** In each hundred items. */
const EDITS = { listed: 3, unlisted: 1 };
/** An edit that is not listed comes at any time in an item's first three minutes. */
const EDITED_WITHIN_MS = { listed: 10 * MINUTE, unlisted: 170 * SECOND };

/** The same generated traffic on one site or several. The subreddits' shares follow Zipf's law, and so do the authors'. */
export class Traffic {
  readonly subreddits: string[];
  readonly plants: Plant[] = [];
  readonly edits: Edit[] = [];
  /** When each conversation began, by its subject. */
  readonly mail = new Map<string, number>();
  /** Since the past was laid down, in the watched subreddits. */
  readonly written = { posts: 0, comments: 0 };
  readonly #sites: Site[];
  readonly #plan: TrafficPlan;
  readonly #prose = new Prose();
  readonly #real = realTexts(this.#prose);
  readonly texts = this.#real ? "real texts" : "generated texts";
  readonly #threads = new Map<string, string>();
  readonly #unedited: { id: string; at: number }[] = [];
  readonly #known = new Set<string>();
  readonly #stock = Array.from({ length: 5000 }, () => this.#text());
  #serial = 0;
  #trolls = 0;

  constructor(sites: Site[], plan: TrafficPlan) {
    this.#sites = sites;
    this.#plan = plan;
    this.subreddits = Array.from({ length: plan.subreddits }, (_, index) => `sub_${index}`);
    const createdAt = new Date(Date.now() - 100 * HOUR);
    for (const name of this.subreddits) for (const site of sites) site.addSubreddit(name);
    for (const name of [...this.subreddits, ELSEWHERE]) this.#post(name, "poster", createdAt);
    for (let index = 0; index < plan.trolls * 5; index++) {
      const troll = index % plan.trolls;
      const id = this.#comment(this.#homeOf(troll), `troll_${troll}`, "Old", createdAt);
      for (const site of sites) site.moderate(id, "remove", "a_moderator", { at: createdAt });
    }
  }

  /** So many comments in each subreddit, from yesterday. One in twenty is removed. */
  layDownAPast(comments: number): void {
    const createdAt = new Date(Date.now() - 24 * HOUR);
    for (const subreddit of this.subreddits) {
      for (let index = 0; index < comments; index++) {
        const id = this.#comment(subreddit, `earlier_${this.#prose.below(5000)}`, this.#text(), createdAt);
        if (index % 20 === 0)
          for (const site of this.#sites) site.moderate(id, "remove", "a_moderator", { at: createdAt });
      }
    }
  }

  /** Writes ordinary items evenly for a time, and one of each kind of plant in turn. */
  async run(
    perMinute: number,
    durationMs: number,
    plantEveryMs = Number.POSITIVE_INFINITY,
    ended?: AbortSignal,
  ): Promise<void> {
    const startedAt = Date.now();
    const kinds = Object.keys(PLANTS) as PlantKind[];
    for (let [items, plants] = [0, 0]; Date.now() - startedAt < durationMs && !ended?.aborted; await sleep(20)) {
      const elapsedMs = Date.now() - startedAt;
      for (; items < (elapsedMs * perMinute) / MINUTE; items++) {
        this.#unedited.push({ id: this.writeOne(), at: Date.now() });
        if (items % MAIL_SHARE === MAIL_SHARE / 2) this.#writeMail();
        if (items % 100 < EDITS.listed + EDITS.unlisted) this.#edit(items % 100 < EDITS.listed);
      }
      for (; plants < Math.floor(elapsedMs / plantEveryMs); plants++)
        this.#plant(kinds[plants % kinds.length] ?? "troll");
    }
  }

  writeOne(subreddit = this.#anySubreddit()): string {
    const author = `user_${this.#zipf(this.#plan.authors, 100)}`;
    if (!this.#known.has(author) && this.#known.size % YOUNG_SHARE === 0) this.#makeYoung(author);
    this.#givePast(author);
    if (this.#prose.below(POST_SHARE) === 0) return this.#post(subreddit, author);
    return this.#comment(subreddit, author, this.#text());
  }

  #text(): string {
    return this.#real?.() ?? this.#prose.text() + (this.#prose.below(LINK_SHARE) === 0 ? this.#link() : "");
  }

  #writeMail(): void {
    const subject = `Question ${this.mail.size}`;
    const draft = { subreddit: this.#anySubreddit(), author: `writer_${this.mail.size}`, subject, body: this.#text() };
    for (const site of this.#sites) site.startModmail(draft);
    this.mail.set(subject, Date.now());
  }

  /** Adds a sentence to a recent item. */
  #edit(listed: boolean): void {
    const since = Date.now() - EDITED_WITHIN_MS[listed ? "listed" : "unlisted"];
    const first = this.#unedited.findIndex(({ at }) => at >= since);
    const [item] = this.#unedited.splice(first + this.#prose.below(this.#unedited.length - first), 1);
    // A picture has no text to edit.
    if (!item || !this.#sites[0]?.thing(item.id).body) return;
    const added = this.#prose.text(80);
    for (const site of this.#sites)
      site.edit(item.id, `${site.thing(item.id).body} ${added}`, { votes: listed ? 3 : 1 });
    this.edits.push({ itemId: item.id, at: Date.now(), listed });
  }

  #plant(kind: PlantKind): void {
    const troll = kind === "troll" ? this.#trolls++ : undefined;
    const author = troll === undefined ? `spammer_${this.plants.length}` : `troll_${troll}`;
    const subreddit = troll === undefined ? this.#anySubreddit() : this.#homeOf(troll);
    const text = this.#prose.text(120) + (kind === "linked" || kind === "youngLinked" ? this.#link() : "");
    if (kind.startsWith("young")) this.#makeYoung(author);
    if (troll === undefined) {
      this.#givePast(author);
      for (let copy = 0; copy < 2; copy++) this.#comment(kind === "local" ? subreddit : ELSEWHERE, author, text);
    }
    this.#comment(subreddit, author, text);
    this.plants.push({ kind, author, subreddit, writtenAt: Date.now() });
  }

  #makeYoung(author: string): void {
    for (const site of this.#sites) site.account(author, { createdAt: new Date(Date.now() - 400 * HOUR) });
  }

  #givePast(author: string): void {
    if (this.#known.has(author)) return;
    this.#known.add(author);
    for (let index = 0; index < this.#plan.pastLength; index++) {
      const text = this.#stock[this.#prose.below(this.#stock.length)] ?? "";
      this.#comment(ELSEWHERE, author, text, new Date(Date.now() - (300 - index) * HOUR));
    }
  }

  #post(subreddit: string, author: string, createdAt?: Date): string {
    const draft = {
      id: this.#newId(),
      subreddit,
      author,
      createdAt,
      title: this.#prose.text(60),
      ...(this.#prose.below(2) === 0 ? { body: this.#text() } : { url: `https://i.redd.it/${this.#newId()}.jpg` }),
    };
    for (const site of this.#sites) Object.assign(site.post(draft), { score: 50 });
    this.#threads.set(subreddit, `t3_${draft.id}`);
    if (!createdAt) this.written.posts++;
    return `t3_${draft.id}`;
  }

  #comment(subreddit: string, author: string, body: string, createdAt?: Date): string {
    const draft = { id: this.#newId(), parent: this.#threads.get(subreddit) ?? "", author, body, createdAt };
    for (const site of this.#sites) site.comment(draft);
    if (!createdAt && subreddit !== ELSEWHERE) this.written.comments++;
    return `t1_${draft.id}`;
  }

  /** From 0 to below `count`. A higher `flatness` spreads the first ranks more evenly. */
  #zipf(count: number, flatness = 1): number {
    return Math.floor(flatness * (1 + count / flatness) ** (this.#prose.below(1e6) / 1e6)) - flatness;
  }

  #anySubreddit(): string {
    return this.subreddits[this.#zipf(this.subreddits.length)] ?? "";
  }

  #homeOf(troll: number): string {
    return this.subreddits[troll % this.subreddits.length] ?? "";
  }

  #link(): string {
    return ` https://example.com/${this.#newId()}`;
  }

  #newId(): string {
    return `b${(this.#serial++).toString(36)}`;
  }
}
