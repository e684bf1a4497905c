import type { Capability } from "../../reddit/capabilities.ts";
import type { Account, ModNoteEntry } from "../../reddit/people.ts";
import type { PostSearch } from "../../reddit/posts.ts";
import type { Item, SubredditFacts } from "../../reddit/reddit.ts";
import type { Usernote } from "../../reddit/toolbox-usernotes.ts";
import type { Report } from "../../reddit/traits.ts";
import type { RegexRunner } from "../../text/regex-runner.ts";
import type { UserScore } from "../score/index.ts";

/** Something that a rule needs cannot be known. Its message says why, in words fit for a card. */
export class Unavailable extends Error {}

export const POLL_SOURCES = ["unmoderated", "modqueue", "newSub", "newComm"] as const;
export type PollSource = (typeof POLL_SOURCES)[number];

export type Source = PollSource | "dispatch" | `dispatch:${string}`;

export interface History {
  /** Newest first, the item among them. */
  activities: Item[];
  /** Reddit has no more to give. */
  complete: boolean;
}

/** All that rules can know of an item. Each question is asked only when a rule comes to it, and may reject with Unavailable. */
export interface Facts {
  item: Item & { author: string };
  now: Date;
  /** How the item came to the rules. */
  sources: readonly Source[];
  botName: string;
  /** What the route to Reddit cannot tell. */
  lacks?: readonly Capability[];
  /** In lower case. */
  moderators: readonly string[];
  regexes: RegexRunner;
  /** Some answer is missing only because the item could not wait for Reddit. */
  wasHurried?(): boolean;
  /** At least so many pages of the author's profile. */
  history(pages: number): Promise<History>;
  account(): Promise<Account | "suspended" | "missing">;
  isApproved(): Promise<boolean>;
  usernotes(): Promise<Usernote[]>;
  /** Reddit's mod notes and moderation history of the author, newest first. */
  record(): Promise<ModNoteEntry[]>;
  score(): Promise<UserScore>;
  isInModQueue(itemId: string): Promise<boolean>;
  /** The reports that an item had when it was last seen before that time. */
  reportsAt(itemId: string, time: Date): Promise<Report[]>;
  /** The identifiers of the dispatches that will bring an item back, with null for one that has none. */
  dispatches(itemId: string): Promise<(string | null)[]>;
  /** So many pages of a search of all Reddit, in Reddit's order. */
  findPosts(search: PostSearch, pages: number): Promise<History>;
  /** The best 20 direct replies to a post. */
  topComments(postId: string): Promise<Item[]>;
  otherItem(id: string): Promise<Item>;
  subreddit(name: string): Promise<SubredditFacts>;
  wikiPage(page: string, subreddit?: string): Promise<string>;
}

/** What a route lacks reads as false or empty, and a rule must not act on that. */
export function requireCapability({ lacks }: Facts, capability: Capability): void {
  if (lacks?.includes(capability)) throw new Unavailable(`the connector lacks ${capability}`);
}

/** For what the regex runner gave. */
export function unlessTimedOut<T>(results: T | undefined): T {
  if (results === undefined) throw new Unavailable("a regular expression took too long");
  return results;
}

/** Turns Unavailable into a value, and lets every other failure through. */
export function orUnavailable(error: unknown): Unavailable {
  if (error instanceof Unavailable) return error;
  throw error;
}
