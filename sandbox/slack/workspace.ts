import type { ChatUser } from "../chat-driver.ts";

export const BOT_TOKEN = "xoxb-sandbox-bot-secret-8d31a6c0";
export const APP_TOKEN = "xapp-sandbox-app-secret-52be97f4";
export const APP_ID = "A0SANDBOX01";
export const BOT_ID = "B0SANDBOX01";
export const DM_CHANNEL_ID = "D0SANDBOX01";

export const team = { id: "T0SANDBOX01", domain: "sandbox-mod-team" };
export const otherTeam = { id: "T0ELSEWHERE", domain: "elsewhere" };

export const modChannel = { id: "C0MODALERTS", name: "mod-alerts" };
export const secondChannel = { id: "C0MODSPAM01", name: "mod-spam" };
/** A public channel to which nobody has invited the bot. */
export const unjoinedChannel = { id: "C0GENERAL01", name: "general" };
export const otherTeamChannel = { id: "C0ELSEWHERE", name: "general" };

export const channels = [modChannel, secondChannel, unjoinedChannel];
export const userGroup = { id: "S0MODTEAM01", name: "mod-team" };

export const bot: ChatUser = { id: "U0MODROOM01", name: "modroom" };
export const moderators: [ChatUser, ChatUser] = [
  { id: "U0MODONE001", name: "mod_one" },
  { id: "U0MODTWO002", name: "mod_two" },
];
export const stranger: ChatUser = { id: "U0VISITOR03", name: "visitor" };

export function nameOf(id: string): string | undefined {
  return [bot, ...moderators, stranger, ...channels, userGroup].find((known) => known.id === id)?.name;
}
