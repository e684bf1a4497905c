export interface DiscordConfig {
  token: string;
  guildId: string;
  channelId: string;
  modRoleIds: string[];
  apiUrl: string;
}
