import { type Comparison, comparison, meets } from "../../input/comparison.ts";
import { DAY, duration, MINUTE } from "../../input/durations.ts";
import { wholeNumber } from "../../input/values.ts";
import { defineSection, startsOff, startsOn, type ValuesOf } from "../../store/settings/section.ts";

export const LONGEST_CAMPAIGN_WINDOW_MS = 7 * DAY;

const THREE_OR_MORE: Comparison = { sign: ">=", limit: 3 };

const threshold = (help: string) => ({ type: comparison, default: THREE_OR_MORE, help });

export const repeatsSettings = defineSection({
  name: "repeats",
  prefix: "repeats.",
  settings: {
    window: {
      type: wholeNumber(2, 1000),
      default: 100,
      help: "How many of the author's latest activities are compared. Each 100 cost a request.",
    },
    matchScore: {
      type: wholeNumber(1, 100),
      default: 85,
      help: "How alike two texts must be, in percent, to be copies.",
    },
    gapAllowance: {
      type: wholeNumber(0, 1000),
      default: 1,
      help: "How many other activities may lie between two copies of one run.",
    },
    minWordCount: { type: wholeNumber(0, 50), default: 1, help: "Activities with fewer words are left out." },
    useItemAsReference: startsOn("Count copies of the checked item only. Off: the longest run of any text."),
    autoMinWords: {
      type: wholeNumber(0, 50),
      default: 5,
      help: "New comments with fewer words and no link are not checked.",
    },
    spareConversation: startsOn(
      "New items and campaigns get no card for what people ordinarily repeat, such as thanks, sayings and headlines.",
    ),
    threshold: threshold("The default threshold for /repeats."),
    remove: startsOff("By default, /repeats removes an item that meets the threshold."),
    modnote: startsOff("By default, /repeats adds a mod note if the threshold is met."),
    "comments.enabled": startsOn("Check new comments."),
    "comments.threshold": threshold("The count at which a new comment gets a card."),
    "comments.remove": startsOff("Also remove such a comment."),
    "comments.modnote": startsOff("Also add a mod note to its author."),
    "posts.enabled": startsOn("Check new posts."),
    "posts.threshold": threshold("The count at which a new post gets a card."),
    "posts.remove": startsOff("Also remove such a post."),
    "posts.modnote": startsOff("Also add a mod note to its author."),
    "campaign.enabled": startsOn("Look for the same text from several accounts."),
    "campaign.accounts": { type: wholeNumber(2, 100), default: 3, help: "How many accounts make a campaign." },
    "campaign.window": {
      type: duration(MINUTE, LONGEST_CAMPAIGN_WINDOW_MS),
      default: DAY,
      help: "How close in time their texts must be.",
    },
    "campaign.matchScore": {
      type: wholeNumber(80, 100),
      default: 90,
      help: "How alike a campaign's texts must be, in percent.",
    },
  },
  conflict(values) {
    const kinds = ["comments", "posts"] as const;
    const sweeping = kinds.find((kind) => values[`${kind}.remove`] && meets(1, values[`${kind}.threshold`]));
    return (
      sweeping &&
      `With repeats.${sweeping}.remove on, the threshold ${comparison.format(values[`${sweeping}.threshold`])} would remove ${sweeping} that have no copy at all: the item itself counts as 1.`
    );
  },
});

export type RepeatsSettings = ValuesOf<typeof repeatsSettings>;

export const REPEATS_CHECK = "repeats";
