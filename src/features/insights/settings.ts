import { defineSection, startsOff, type ValuesOf } from "../../store/settings/section.ts";
import { timeOfDay, timeZone } from "./local-time.ts";

export const digestSettings = defineSection({
  name: "digest",
  prefix: "digest.",
  settings: {
    enabled: startsOff("Post a summary once a day, unless there is nothing to say."),
    time: { type: timeOfDay, default: "09:00", help: "The time of day for the digest, in digest.timeZone." },
    timeZone: {
      type: timeZone,
      default: "UTC",
      help: "The time zone of digest.time and of the days in /stats, such as Europe/Berlin.",
    },
  },
});

export type DigestSettings = ValuesOf<typeof digestSettings>;
