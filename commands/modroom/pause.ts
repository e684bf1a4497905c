import { nameOf } from "../../src/cases/wording.ts";
import { says } from "../../src/chat/card.ts";
import { defineCommand } from "../../src/chat/command.ts";
import { roughDuration } from "../../src/input/durations.ts";
import { type Pause, pause, resume } from "../../src/outbox/pause.ts";

export const modroomPause = defineCommand({
  name: "modroom pause",
  description: "Stop all automatic writes to Reddit",
  options: {},
  async run(_, { store, moderator }) {
    const earlier = await pause(store, moderator);
    return earlier
      ? says(`Modroom is already ${describePause(earlier)}.`)
      : says({ bold: "Paused." }, " Cards say what Modroom would have done, and your clicks still reach Reddit.");
  },
});

export const modroomResume = defineCommand({
  name: "modroom resume",
  description: "Allow automatic writes to Reddit again",
  options: {},
  async run(_, { store, moderator }) {
    return (await resume(store, moderator))
      ? says({ bold: "Resumed." }, " What was held back during the pause is not made up for: /queue has those cards.")
      : says("Modroom is not paused.");
  },
});

export function describePause({ pausedBy, pausedAt }: Pause): string {
  return `paused, by ${nameOf(pausedBy)} ${roughDuration(Date.now() - pausedAt.getTime())} ago`;
}
