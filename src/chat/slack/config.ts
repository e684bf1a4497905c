export interface SlackConfig {
  botToken: string;
  appToken: string;
  channelId: string;
  modUserIds: string[];
  apiUrl: string;
}
