import type { Feature } from "../../pipeline/feature.ts";
import { eraseNotesOnAuthors } from "./erasure.ts";
import { pollModQueue } from "./polling.ts";
import { QUEUE_CHECK, queueSettings } from "./settings.ts";
import { refreshScoreLines } from "./tracking.ts";

export const modQueue: Feature = {
  name: QUEUE_CHECK,
  settings: [queueSettings],
  cardKind: QUEUE_CHECK,
  recurring: [
    { name: "mod-queue", everyPolls: 2, everyPollsWhenScarce: 4, purpose: "read the mod queue", round: pollModQueue },
  ],
  onUpdatedItems: refreshScoreLines,
  needsModQueue: async (_db, _subreddit, settings) => queueSettings.valuesIn(settings).enabled,
  erase: async (db, itemIds, deleted) => (deleted ? eraseNotesOnAuthors(db, itemIds) : []),
  quotesReports: true,
  // In findings that earlier versions stored, the latest mod note comes after the score.
  erasedEvidence: (evidence) => evidence.slice(0, 1),
};
