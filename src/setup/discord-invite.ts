import { PermissionsBitField } from "discord.js";
import { NEEDED_PERMISSIONS } from "../chat/discord/channel-access.ts";

const PERMISSIONS = PermissionsBitField.resolve(Object.values(NEEDED_PERMISSIONS));

export function inviteLink(applicationId: string): string {
  const query = { client_id: applicationId, scope: "bot applications.commands", permissions: String(PERMISSIONS) };
  return `https://discord.com/oauth2/authorize?${new URLSearchParams(query)}`;
}
