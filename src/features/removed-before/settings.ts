import { userList } from "../../input/values.ts";
import { defineSection, startsOff, startsOn } from "../../store/settings/section.ts";

export const REMOVED_BEFORE = "removed-before";

export const removedBeforeSettings = defineSection({
  name: "removedBefore",
  prefix: "removedBefore.",
  settings: {
    enabled: startsOn("Post a card for a text or link that nearly matches one that a person on the team removed."),
    remove: startsOff("Also remove it, if it has the same words as one removed in the same subreddit."),
    ignoredMods: {
      type: userList,
      default: [],
      help: "Moderators, such as other bots, whose removals are not remembered.",
    },
  },
});
