import { pino } from "pino";
import { parseRoutes } from "../channel/routes.ts";
import type { DiscordConfig } from "../chat/discord/config.ts";
import { createDiscord } from "../chat/discord/discord.ts";
import type { PlatformName } from "../chat/platform.ts";
import type { SlackConfig } from "../chat/slack/config.ts";
import type { StoredSettings } from "../settings/stored-settings.ts";
import { SetupError } from "../startup/setup-error.ts";
import type { Report } from "./report.ts";
import { verifySlackAccess, verifySlackScopes } from "./slack-checks.ts";

export async function examineDiscord(report: Report, config: DiscordConfig, settings?: StoredSettings): Promise<void> {
  const verify = (channelId: string): Promise<void> =>
    createDiscord({ ...config, channelId }, pino({ enabled: false })).verify();
  const sound = await report.try(async () => {
    await verify(config.channelId);
    return "The token, the server, the roles and the channel's permissions are in order.";
  });
  if (sound) await examineRoutes(report, "discord", settings, verify);
}

export async function examineSlack(report: Report, config: SlackConfig, settings?: StoredSettings): Promise<void> {
  const sound = await report.try(async () => {
    await verifySlackScopes(config);
    await verifySlackAccess(config);
    return "Both tokens, the scopes and the channel are in order.";
  });
  if (sound) await examineRoutes(report, "slack", settings, (channelId) => verifySlackAccess({ ...config, channelId }));
}

/** The other channels that the settings send cards to. */
async function examineRoutes(
  report: Report,
  platform: PlatformName,
  settings: StoredSettings | undefined,
  verify: (channelId: string) => Promise<void>,
): Promise<void> {
  const key = `channel.${platform}`;
  const routes = [...(settings?.values() ?? [])].flatMap((own) =>
    parseRoutes(String(own.get(key) ?? "none"), platform),
  );
  for (const channelId of new Set(routes.flatMap(({ channel }) => channel ?? []))) {
    const label = `${key} #${channelId}`;
    await report.try(async () => {
      await verify(channelId).catch((error: unknown) => {
        if (!(error instanceof SetupError)) throw error;
        throw new SetupError(...error.problems.map((problem) => problem.replace(/^\w+_CHANNEL_ID/, label)));
      });
      return `${label} is open to the bot.`;
    });
  }
}
