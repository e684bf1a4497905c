import type { Line } from "../../src/chat/card.ts";
import { defineCommand, usage } from "../../src/chat/command.ts";

export const help = defineCommand({
  name: "modroom help",
  description: "List the commands",
  options: {},
  async run(_, { commands, moderator }) {
    const body = commands.map((command): Line => [{ code: usage(command) }, ` ${command.description}`]);
    if (moderator.platform === "slack") {
      body.push(["Each also works after /modroom, as in ", { code: "/modroom score u/name" }, "."]);
    }
    return { title: "Modroom's commands", body };
  },
});
