import { onOff, userList } from "../input/values.ts";
import { defineSection } from "./section.ts";

export const generalSettings = defineSection({
  name: "general",
  prefix: "",
  settings: {
    observeOnly: {
      type: onOff,
      default: false,
      help: "Cards say what Modroom would have done; only a moderator's click or command writes to Reddit.",
    },
    exemptUsers: { type: userList, default: [], help: "Users whom no check judges." },
    ignoreMods: { type: onOff, default: true, help: "No check judges the subreddit's moderators." },
    ignoreAutomod: { type: onOff, default: true, help: "No check judges AutoModerator." },
  },
});
