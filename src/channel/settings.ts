import { KINDS } from "../chat/card-kinds.ts";
import { wholeNumber } from "../input/values.ts";
import { defineSection } from "../settings/section.ts";
import { routeList } from "./routes.ts";

export const FLOOD_MINUTES = 10;

export const channelSettings = defineSection({
  name: "channel",
  prefix: "channel.",
  settings: {
    discord: {
      type: routeList("discord"),
      default: "none",
      help: `Where each kind of card goes in Discord, and which role it pings. Kinds: ${KINDS.join(", ")}, all.`,
    },
    slack: {
      type: routeList("slack"),
      default: "none",
      help: "Where each kind of card goes in Slack, and which user group it pings. The kinds are as for Discord.",
    },
    floodLimit: {
      type: wholeNumber(0, 1000),
      default: 50,
      help: `Cards that a channel takes in ${FLOOD_MINUTES} minutes. More are gathered into one summary; 0 never gathers.`,
    },
  },
});
