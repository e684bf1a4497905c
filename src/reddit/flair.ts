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

export interface FlairTemplate {
  id: string;
  /** May be empty. */
  text: string;
}

/** Setting a flair replaces the whole of it. */
export interface Flair {
  /** In the subreddit's order. */
  postTemplates(subreddit: string, priority: Priority): Promise<FlairTemplate[]>;
  setOnPost(flair: { subreddit: string; postId: string } & FlairChoice, priority: Priority): Promise<void>;
  setOnUser(flair: { subreddit: string; user: string } & FlairChoice, priority: Priority): Promise<void>;
}
