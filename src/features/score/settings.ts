import { fraction, userList, wholeNumber } from "../../input/values.ts";
import { defineSection, startsOff, startsOn, type ValuesOf } from "../../store/settings/section.ts";

export const FEWEST_COMMENTS = 5;

export const scoreSettings = defineSection({
  name: "score",
  prefix: "score.",
  settings: {
    window: {
      type: wholeNumber(FEWEST_COMMENTS, 1000),
      default: 10,
      help: "How many of an author's latest comments in the subreddit count.",
    },
    alert: startsOn("Post a card at or above score.alertThreshold."),
    alertThreshold: { type: fraction, default: 0.4, help: "The lowest score that gets a card." },
    report: startsOff("Report on Reddit at or above score.reportThreshold."),
    reportThreshold: { type: fraction, default: 0.4, help: "The lowest score that is reported." },
    remove: startsOff("Remove, instead of reporting, at or above score.removeThreshold."),
    removeThreshold: { type: fraction, default: 0.6, help: "The lowest score that is removed." },
    ignoredMods: {
      type: userList,
      default: [],
      help: "Moderators whose removals and approvals do not count. The name reddit stands for Reddit's filters.",
    },
  },
  conflict: ({ report, remove, reportThreshold, removeThreshold }) =>
    report && remove && removeThreshold <= reportThreshold
      ? `score.removeThreshold (${removeThreshold}) must be above score.reportThreshold (${reportThreshold}) while both are on.`
      : undefined,
});

export type ScoreSettings = ValuesOf<typeof scoreSettings>;
