export const WARNING_KIND = "warning";
export const CAMPAIGN_KIND = "campaign";
export const DIGEST_KIND = "digest";

/** What a card's `about.kinds` may hold, and so what a route can name. */
export const KINDS = [
  "score",
  "repeats",
  CAMPAIGN_KIND,
  "ratio",
  "explain",
  "rules",
  "queue",
  WARNING_KIND,
  DIGEST_KIND,
];
