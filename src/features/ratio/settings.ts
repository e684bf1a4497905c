import { decimal, fraction, wholeNumber } from "../../input/values.ts";
import { defineSection, startsOn, type ValuesOf } from "../../store/settings/section.ts";

export const ratioSettings = defineSection({
  name: "ratio",
  prefix: "ratio.",
  settings: {
    enabled: startsOn("Follow young posts and post a card for one that is being piled on."),
    minComments: {
      type: wholeNumber(1, 100_000),
      default: 20,
      help: "A card needs this many comments by other people.",
    },
    threshold: { type: decimal(1000), default: 2, help: "A card needs more comments per upvote than this." },
    maxUpvoteRatio: {
      type: fraction,
      default: 0.7,
      help: "Posts with a higher upvote percentage get no card.",
    },
  },
});

export type RatioSettings = ValuesOf<typeof ratioSettings>;
