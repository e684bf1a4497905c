import type { Proposal } from "../cases/findings.ts";
import type { Db } from "../db/tables.ts";
import type { StoredItem } from "../items/stored-items.ts";
import type { Section, SettingValues } from "../settings/section.ts";
import type { Subreddit } from "../subreddits/watch-list.ts";

export interface Subject {
  item: StoredItem & { author: string };
  subreddit: Subreddit;
  settings: SettingValues;
}

export interface Judgement {
  /** Stored whether or not anything was found, so that other thresholds can be tried on the past. */
  measured: object;
  proposal?: Proposal;
}

/** A check reads stored data and proposes. It calls neither Reddit nor a chat, and may see an item more than once. */
export interface Check {
  /** Stored with findings and actions, so it never changes. */
  name: string;
  settings: Section;
  /** Undefined when the check does not apply to the item. */
  judge(db: Db, subject: Subject): Promise<Judgement | undefined>;
}
