import type { Priority } from "./reddit.ts";

/** With none of the three, the flair is cleared. */
export interface FlairChoice {
  text?: string;
  /** Reddit may ignore it beside a template. */
  css?: string;
  templateId?: string;
}

/** Longer text is cut. */
export const FLAIR_LENGTH = 64;

/** Each call replaces the whole flair. */
export interface Flair {
  setOnPost(flair: { subreddit: string; postId: string } & FlairChoice, priority: Priority): Promise<void>;
  setOnUser(flair: { subreddit: string; user: string } & FlairChoice, priority: Priority): Promise<void>;
}
