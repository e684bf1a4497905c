import type { Generated, GeneratedAlways } from "kysely";

export interface ChannelTables {
  summaries: {
    id: Generated<string>;
    title: string;
    /** With `channelId`, where the flood is. Null for cards that were held back in every chat. */
    platform: string | null;
    channelId: string | null;
    grownAt: Generated<Date>;
    /** A job that draws it again is queued for this time. */
    redrawAt: Generated<Date>;
  };
  /** `subreddit` and `open` are copies from the card as last drawn, to count by. */
  heldCards: {
    cardId: string;
    summaryId: string;
    seq: GeneratedAlways<string>;
    source: string;
    subreddit: string | null;
    open: boolean;
  };
  /** The campaigns whose card was open when last drawn. */
  openCampaigns: { id: string };
}
