import type { Item } from "../reddit/reddit.ts";
import type { Db } from "../store/db/db.ts";
import type { HistoryNeed } from "../store/items/author-history.ts";
import type { StoredItem } from "../store/items/stored-items.ts";
import type { SettingValues } from "../store/settings/section.ts";
import type { Subreddit } from "../store/subreddits/watch-list.ts";
import type { Proposal } from "./cases/findings.ts";

export interface Subject {
  item: StoredItem & { author: string };
  subreddit: Subreddit;
  settings: SettingValues;
  now: Date;
  /** Set once a history has been asked for. The check may not ask twice, and then judges on what is stored. */
  historyAsked?: Date;
}

/** Reasons to want a history soon. They add up. The pipeline adds `young`, for a new account or one with little karma. */
export const URGENCY = { hit: 8, young: 4, link: 2, stranger: 1 };

export interface HistoryRequest extends HistoryNeed {
  /** When requests run short, higher goes first, and 0 goes without. */
  urgency: number;
}

export interface Judgement {
  /** Stored whether or not anything was found, so that other thresholds can be tried on the past. */
  measured?: object;
  proposal?: Proposal;
  /** What it measured, in words, for a card whose finding no longer holds. */
  summary?: string;
}

export interface HistoryWanted {
  needsHistory: HistoryRequest;
  /** On what is stored. It holds if the budget has no room for the request. */
  otherwise: Judgement;
}

/**
 * A check reads stored data and proposes. It calls neither Reddit nor a chat, and may see an item more than once.
 * Up to a hundred are judged at the same time, so its queries should be `batched`.
 */
export interface Check {
  /** It judges an item again when that is rewritten. */
  readsText?: true;
  /** It may ask for a history. */
  readsHistory?: true;
  /** Undefined when the check does not apply. If it asks for a history and gets one, it sees the item again. */
  judge(db: Db, subject: Subject): Promise<Judgement | HistoryWanted | undefined>;
  /** Runs once the measurements of these items are stored. */
  afterMeasuring?(db: Db, itemIds: string[]): Promise<void>;
}

/** How one setting is tried on the past. Each calls the very function that its live check decides by. */
export interface Trial {
  key: string;
  check: string;
  kind: Item["kind"];
  /** Completes "would have …". */
  verb: string;
  /** The switch without which the setting does nothing. The replay takes it as on. */
  needs?: string;
  test(settings: SettingValues): (measured: unknown) => boolean;
}
