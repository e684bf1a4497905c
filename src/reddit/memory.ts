import type { Item } from "./reddit.ts";
import type { Report } from "./traits.ts";

export interface KnownVerdict {
  outcome: "approved" | "removed";
  /** Null for the bot's own. */
  by: string | null;
  at: Date;
}

export interface KnownItem extends Pick<Item, "subreddit" | "editedAt" | "removedBy" | "approvedBy" | "approvedAt"> {
  /** Null once it is erased. */
  body: string | null;
  /** When we last saw its text change. */
  revisedAt: Date | null;
  reports: Report[];
}

/** What Modroom has stored, for a route whose answers leave things out. */
export interface Memory {
  watched(): Promise<string[]>;
  items(ids: readonly string[]): Promise<Map<string, KnownItem>>;
  /** Each item's latest, from the mod log or the outbox. */
  verdicts(ids: readonly string[]): Promise<Map<string, KnownVerdict>>;
}

export const NO_MEMORY: Memory = {
  watched: async () => [],
  items: async () => new Map(),
  verdicts: async () => new Map(),
};
