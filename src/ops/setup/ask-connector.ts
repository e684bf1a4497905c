import { connectReddit } from "../startup/connect-reddit.ts";
import { connectorSteps } from "./connector-steps.ts";
import type { Interview } from "./interview.ts";
import { partialConfig } from "./partial-config.ts";

const QUESTIONS = [
  { variable: "REDDIT_CONNECTOR_APP", label: "The app's name" },
  { variable: "REDDIT_CONNECTOR_TOKEN", label: "Its App Token", secret: true },
  { variable: "REDDIT_CONNECTOR_SUBREDDIT_ID", label: "The id of a subreddit that has it" },
];

export const CONNECTOR_VARIABLES: string[] = QUESTIONS.map(({ variable }) => variable);

export async function askConnector(interview: Interview): Promise<void> {
  interview.terminal.say(
    "If you have no app yet, stop with Ctrl-C, and come back after these steps. Reddit's answers can take weeks.",
    ...connectorSteps(),
  );
  await interview.ask(QUESTIONS, async (variables) => {
    const reddit = connectReddit(partialConfig("reddit", variables));
    return `The connector answers, as u/${await reddit.botName()}.`;
  });
}
