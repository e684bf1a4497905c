import { PermissionsBitField } from "discord.js";

const PERMISSIONS = PermissionsBitField.resolve(["ViewChannel", "SendMessages", "EmbedLinks", "ReadMessageHistory"]);

export function inviteLink(applicationId: string): string {
  const query = { client_id: applicationId, scope: "bot applications.commands", permissions: String(PERMISSIONS) };
  return `https://discord.com/oauth2/authorize?${new URLSearchParams(query)}`;
}
