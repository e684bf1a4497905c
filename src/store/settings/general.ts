import { userList } from "../../input/values.ts";
import { defineSection, startsOff, startsOn } from "./section.ts";

export const generalSettings = defineSection({
  name: "general",
  prefix: "",
  settings: {
    observeOnly: startsOff(
      "Cards say what Modroom would have done; only a moderator's click or command writes to Reddit.",
    ),
    exemptUsers: { type: userList, default: [], help: "All checks skip these users." },
    ignoreMods: startsOn("All checks skip the subreddit's moderators."),
    ignoreAutomod: startsOn("All checks skip AutoModerator."),
    toolboxWrites: startsOff(
      "Through the connector, rules may write Toolbox usernotes. A note that a moderator saves at the same moment can be lost.",
    ),
  },
});
