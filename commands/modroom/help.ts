import type { Card, Line } from "../../src/chat/card.ts";
import { usage } from "../../src/chat/command.ts";
import { type ButtonHandler, type Command, type Context, defineCommand } from "../../src/pipeline/feature.ts";
import { pageCard } from "../paging.ts";

const TITLE = "Modroom's commands";
const EVERYDAY = ["queue", "user", "repeats", "stats", "config show"];

export const help = defineCommand({
  name: "modroom help",
  description: "List the commands",
  options: {},
  async run(_, context) {
    const { commands } = context;
    const everyday = EVERYDAY.flatMap((name) => commands.filter((command) => command.name === name));
    const others = commands.filter((command) => !everyday.includes(command)).map(({ name }) => `/${name}`);
    return {
      title: TITLE,
      body: [
        // Here only what has to be typed.
        ...everyday.map((command) => lineOf(command, context, / \[\w+:…\]/g)),
        ...slackHint(context),
        [{ bold: "Also" }, `: ${others.join(", ")}`],
      ],
      buttons: [{ id: `${helpPageButton.name}:0`, label: "Explain them all" }],
    };
  },
});

export const helpPageButton: ButtonHandler = {
  name: "help-page",
  kind: "turns",
  turn: async (page, context) => helpPage(context, Number(page)),
};

function helpPage(context: Context, page: number): Card {
  const lines = context.commands.map((command) => lineOf(command, context, " [subreddit:…]"));
  const hints = [["With several subreddits, add subreddit:name."], ...slackHint(context)];
  return pageCard(TITLE, [[...lines, ...hints]], page, helpPageButton.name);
}

function lineOf(command: Command, { moderator }: Context, leftOut: RegExp | string): Line {
  const name = `/${command.name}`;
  const options = usage(command, moderator.platform).slice(name.length).replace(leftOut, "");
  return [{ bold: name }, `${options} – ${command.description}`];
}

function slackHint({ moderator }: Context): Line[] {
  return moderator.platform === "slack"
    ? [["Each also works after /modroom, as in ", { code: "/modroom user u/name" }, "."]]
    : [];
}
