import { webApi } from "@slack/bolt";
import { pino } from "pino";
import type { SlackConfig } from "../chat/slack/config.ts";
import { verifySlack } from "../chat/slack/verify.ts";
import { clientOptions, slackErrorCode, slackLogger } from "../chat/slack/web-client.ts";
import { refuseIfAny } from "./problems.ts";
import { ESSENTIAL_SCOPES } from "./slack-manifest.ts";

export function verifySlackAccess(config: SlackConfig): Promise<void> {
  return verifySlack(clientFor(config), config);
}

/** Slack lists the scopes with every answer. A token that it refuses is for `verifySlackAccess` to report. */
export async function verifySlackScopes(config: SlackConfig): Promise<void> {
  const answer = await clientFor(config)
    .auth.test()
    .catch((error: unknown) => {
      if (!slackErrorCode(error)) throw error;
    });
  const granted = answer?.response_metadata?.scopes;
  const missing = ESSENTIAL_SCOPES.filter((scope) => granted && !granted.includes(scope));
  refuseIfAny(missing.map((scope) => `SLACK_BOT_TOKEN needs the scope ${scope}.`));
}

function clientFor({ botToken, apiUrl }: SlackConfig): webApi.WebClient {
  const logger = slackLogger(pino({ enabled: false }));
  return new webApi.WebClient(botToken, { ...clientOptions(apiUrl), logger, rejectRateLimitedCalls: true });
}
