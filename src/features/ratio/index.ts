import { sql } from "kysely";
import type { Feature } from "../../pipeline/feature.ts";
import { RATIO_TRIALS } from "./peaks.ts";
import { YOUNG_MS } from "./post-figures.ts";
import { RATIO_CHECK } from "./ratio.ts";
import { refreshSettledReplies } from "./reply-scores.ts";
import { ratioSettings } from "./settings.ts";
import { followPosts, POST_DELETED } from "./tracking.ts";
import { refreshYoungPosts } from "./young-posts.ts";

export const ratio: Feature = {
  name: RATIO_CHECK,
  settings: [ratioSettings],
  cardKind: RATIO_CHECK,
  recurring: [
    {
      name: "young-posts",
      everyPolls: 2,
      everyPollsWhenScarce: 4,
      purpose: "follow young posts",
      round: refreshYoungPosts,
    },
    { name: "reply-scores", everyPolls: 15, purpose: "read the scores of replies", round: refreshSettledReplies },
  ],
  trials: RATIO_TRIALS,
  onNewItems: followPosts,
  findingWhenDeleted: POST_DELETED,
  prune: ({ remove }) => remove("postTrends", sql`read_at < ${new Date(Date.now() - YOUNG_MS)}`),
};

export { behaviourLines, refreshAuthor } from "./behaviour.ts";
export { pileOnsAmong } from "./pile-ons.ts";
export { RATIO_CHECK } from "./ratio.ts";
