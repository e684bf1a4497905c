import type { ColumnType, Generated } from "kysely";
import type { Actor } from "../../cases/events.ts";
import type { Json } from "../../db/tables.ts";
import type { WikiPage } from "../../reddit/wiki.ts";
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

export interface RuleTables {
  ruleVersions: RuleVersionsTable;
  /** Items that have been taken through the rules, by how they arrived. */
  ruleRuns: { itemId: string; arrival: Arrival; delayS: number };
  /** Copies of wiki pages. `content` is null for one that does not exist. */
  wikiPages: {
    subreddit: string;
    page: string;
    content: ColumnType<WikiPage | null, string | null, string | null>;
    readAt: Date;
  };
  /** The last revision of each subreddit's rules page that was refused, so that it is reported once. */
  refusedRevisions: { subreddit: string; revision: string; refusedAt: Date };
}
