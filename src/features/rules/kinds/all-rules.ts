import { repost } from "../repost/repost.ts";
import { attribution } from "./attribution.ts";
import { author } from "./author.ts";
import { history } from "./history.ts";
import { recentActivity } from "./recent-activity.ts";
import { regex } from "./regex.ts";
import { repeatActivity } from "./repeat-activity.ts";
import { userScore } from "./user-score.ts";

export const RULE_KINDS = [
  attribution,
  recentActivity,
  repeatActivity,
  history,
  author,
  regex,
  repost,
  userScore,
] as const;

/** ContextMod's other kinds, which are refused by name. */
export const RULES_NOT_BUILT: readonly string[] = ["sentiment", "mhs"];
