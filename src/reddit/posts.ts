import { truncate } from "../text/shorten.ts";
import type { Item, Page, PageRequest, Priority } from "./reddit.ts";

export const TITLE_LENGTH = 300;
export const POST_LENGTH = 40_000;

export interface NewPost {
  subreddit: string;
  title: string;
  text?: string;
  /** Makes it a link post. */
  url?: string;
  nsfw?: boolean;
  spoiler?: boolean;
  flairId?: string;
  flairText?: string;
}

/** By title the closest come first, and by address the highest score. `duplicatesOf` is a post's id. */
export type PostSearch = { title: string } | { url: string } | { duplicatesOf: string };

const QUERY_LENGTH = 512;

export function searchQueryOf(search: { title: string } | { url: string }): {
  query: string;
  sort: "relevance" | "top";
} {
  const query = truncate("title" in search ? search.title : `url:${search.url}`, QUERY_LENGTH) ?? "";
  return { query, sort: "title" in search ? "relevance" : "top" };
}

export interface Posts {
  /** On all of Reddit. */
  find(search: PostSearch, page: PageRequest): Promise<Page<Item>>;
  /** The post's highest-scored direct replies, best first. */
  topComments(postId: string, count: number, priority: Priority): Promise<Item[]>;
  /** Gives the new post's id, if Reddit does. */
  submit(post: NewPost, priority: Priority): Promise<string | undefined>;
  /** Sticks it to the top of its subreddit. If both places are taken, it takes the second. */
  pin(postId: string, priority: Priority): Promise<void>;
}
