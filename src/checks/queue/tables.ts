import type { Generated } from "kysely";
import type { Json } from "../../db/tables.ts";
import type { RemovalReason } from "../../reddit/removal-reasons.ts";
import type { Report } from "../../reddit/traits.ts";

/** Reddit does not say when a report was made, so we note when we saw it. */
interface Sighting {
  /** In epoch milliseconds. */
  at: number;
  reports: Report[];
}

export interface QueueEntriesTable {
  itemId: string;
  subreddit: string;
  /** Stands for all that its card depends on, as last dealt with. */
  signature: string;
  /** Oldest first. */
  sightings: Json<Sighting[]>;
  /** Its reports when its card was last open. */
  reportsShown: Generated<number>;
}

export interface QueueTables {
  /** What is in Reddit's mod queue now. */
  queueEntries: QueueEntriesTable;
  /** When each subreddit's queue was last read to its end. Before the first time, all of it is backlog. */
  queueReadings: {
    subreddit: string;
    readAt: Date;
    /** The age at which Reddit's listing ended, if the queue was longer than that. */
    cutOffAt: Date | null;
  };
  /** As last fetched, since a dialog must open without asking Reddit. */
  removalReasons: { subreddit: string; reasons: Json<RemovalReason[]> };
}
