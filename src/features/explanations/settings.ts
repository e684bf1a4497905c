import { duration, HOUR, MINUTE, SECOND } from "../../input/durations.ts";
import { pattern } from "../../input/pattern.ts";
import { oneOf, valueType, wholeNumber } from "../../input/values.ts";
import { defineSection, type SettingValues, startsOff, startsOn, type ValuesOf } from "../../store/settings/section.ts";
import { textSettings } from "./text-settings.ts";

const LONGEST_MS = 72 * HOUR;

const flairList = valueType<string[]>(
  "flair ids or flair texts separated by commas, or none",
  (text) => {
    if (/^none$/i.test(text)) return [];
    // A text may hold spaces. Ids do not, so spaces can separate them.
    const flairs = text.split(/[,\n]|(?<=-[\da-f]{12})[\s+]+/i).flatMap((flair) => flair.trim() || []);
    return flairs.length > 0 ? flairs : undefined;
  },
  (flairs) => flairs.join(", ") || "none",
);

const flowSettings = defineSection({
  name: "explain",
  prefix: "explain.",
  settings: {
    enabled: startsOff("Act on new posts. This comments, sends modmail and removes posts that go unexplained."),
    allowExplanation: startsOn("Ask the author by modmail. Off: only post the pending comment and watch its score."),
    replyDuration: {
      type: duration(0, LONGEST_MS),
      default: 10 * MINUTE,
      help: "How long the author has to reply. 0 means no deadline.",
    },
    lateReplyDuration: {
      type: duration(0, LONGEST_MS),
      default: 4 * HOUR,
      help: "How long after its removal a reply restores a post. 0: never.",
    },
    minLength: { type: wholeNumber(0, 5000), default: 0, help: "The fewest letters and digits in an explanation." },
    blockUrls: startsOn("Refuse an explanation with a link."),
    requireUrl: startsOff("Refuse an explanation without a link."),
    spoiler: startsOn("Show the explanation as a spoiler. Off: as a quote."),
    lockComment: startsOn("Lock the bot's comment."),
    exclusionRegex: { type: pattern, default: "", help: "Posts that match it, in any case, are left alone." },
    exclusionType: {
      type: oneOf(["title", "body", "both"]),
      default: "both",
      help: "Where explain.exclusionRegex searches.",
    },
    flairList: {
      type: flairList,
      default: [],
      help: "Post flairs to exclude or include. With none, flair does not matter.",
    },
    flairListType: {
      type: oneOf(["exclusion", "inclusion"]),
      default: "exclusion",
      help: "Whether posts with those flairs are left alone, or the only ones asked.",
    },
  },
  conflict: ({ blockUrls, requireUrl }) =>
    blockUrls && requireUrl
      ? "explain.blockUrls and explain.requireUrl cannot both be on: no reply would pass."
      : undefined,
});

/** Everything starts with a score of 1. */
const passingScore = (help: string) => ({ type: wholeNumber(2, 1_000_000), default: 2, help });

const voteSettings = defineSection({
  name: "explain-scores",
  prefix: "explain.",
  settings: {
    commentMinAge: {
      type: duration(0, 24 * HOUR),
      default: 10 * MINUTE,
      help: "Votes count once the comment is this old.",
    },
    commentMaxAge: {
      type: duration(SECOND, LONGEST_MS),
      default: 8 * HOUR,
      help: "The post is safe once the comment is this old.",
    },
    removeWithCommentScore: startsOff("Remove the post when the comment's score fails."),
    reportWithCommentScore: startsOff("Report the post, once, when the comment's score fails."),
    useScoreRatio: startsOn("The failing score moves with the comment's age. Off: it is explain.removalScore."),
    removalScore: {
      type: wholeNumber(-1_000_000, 0),
      default: -6,
      help: "The fixed score at or below which the comment fails.",
    },
    ratioBase: { type: wholeNumber(10, 100), default: 16, help: "How steeply the moving score rises." },
    ratioOffset: { type: wholeNumber(1, 1000), default: 6, help: "How far below zero the moving score starts." },
    markSafeWithCommentScore: startsOff("The post is safe once the comment reaches explain.commentSafeScore."),
    commentSafeScore: passingScore("The comment score that makes a post safe."),
    markSafeWithPostScore: startsOff("The post is safe once it reaches explain.postSafeScore."),
    postSafeScore: passingScore("The post score that makes a post safe."),
    approveWithCommentScore: startsOff("Approve the post once the comment reaches explain.commentApprovalScore."),
    commentApprovalScore: passingScore("The comment score that approves a post."),
    approveWithPostScore: startsOff("Approve the post once it reaches explain.postApprovalScore."),
    postApprovalScore: passingScore("The post score that approves a post."),
  },
  conflict: ({ commentMinAge, commentMaxAge }) =>
    commentMinAge >= commentMaxAge
      ? "explain.commentMinAge must be below explain.commentMaxAge, or no score would ever count."
      : undefined,
});

export const EXPLAIN_SECTIONS = [flowSettings, voteSettings, textSettings];

export type ExplainSettings = ValuesOf<typeof flowSettings> &
  ValuesOf<typeof voteSettings> &
  ValuesOf<typeof textSettings>;

export function explainSettings(values: SettingValues): ExplainSettings {
  return { ...flowSettings.valuesIn(values), ...voteSettings.valuesIn(values), ...textSettings.valuesIn(values) };
}
