import type { Generated } from "kysely";
import type { Actor } from "../../pipeline/cases/events.ts";
import type { Json } from "../../store/db/tables.ts";
import type { PollSource } from "./facts.ts";
import type { Arrival } from "./sources.ts";

export interface RuleVersionsTable {
  id: Generated<string>;
  subreddit: string;
  /** From 1 within its subreddit. */
  number: number;
  /** As it was written. */
  text: string;
  actor: Json<Actor>;
  /** The page and the revision that it came from, if it came from the wiki. */
  wikiPage: string | null;
  revisionId: string | null;
  setAt: Generated<Date>;
}

/** A dispatch is its row: the job only names it. The row outlasts the job, so that nothing is dispatched twice. */
export interface DispatchesTable {
  id: Generated<string>;
  /** In lower case. */
  subreddit: string;
  /** A comment's post need not be stored yet. */
  itemId: string;
  identifier: string | null;
  goto: string | null;
  dueAt: Date;
  /** It is dropped if its job begins later than this. */
  latestAt: Date | null;
  /** The sources that cancel it by bringing the item. */
  cancelOn: PollSource[];
  /** Why all that comes of it only makes cards. It completes "It would remove it, but …". */
  heldBecause: string | null;
  fromItemId: string;
  /** A normal name. */
  fromCheck: string;
  /** The pass through the rules that asked for it, and the first pass of those that led to that one. */
  cause: string;
  chain: string;
  waiting: Generated<boolean>;
  /** The findings that its own pass was the first to make. Only the same way through the rules can judge them again. */
  findings: Generated<string[]>;
}

declare module "../../store/db/tables.ts" {
  interface Tables {
    ruleVersions: RuleVersionsTable;
    dispatches: DispatchesTable;
    /** Items that have been taken through the rules, by how they arrived. */
    ruleRuns: { itemId: string; arrival: Arrival; delayS: number };
    /** The last revision of each subreddit's rules page that was refused, so that it is reported once. */
    refusedRevisions: { subreddit: string; revision: string; refusedAt: Date };
  }
}
