import {
  type APIGuildMember,
  type APIOverwrite,
  type APIRole,
  type APITextChannel,
  type APIUser,
  ChannelType,
  DiscordAPIError,
  OverwriteType,
  PermissionFlagsBits,
  PermissionsBitField,
  type REST,
  RESTJSONErrorCodes,
  Routes,
} from "discord.js";
import { counting } from "../../text/counting.ts";
import { oneLine } from "../fit.ts";
import type { Destination } from "../platform.ts";

/** Without the history Discord shows the bot an empty channel, so an unanswered post would be made twice. */
export const NEEDED_PERMISSIONS = {
  "View Channel": PermissionFlagsBits.ViewChannel,
  "Send Messages": PermissionFlagsBits.SendMessages,
  "Embed Links": PermissionFlagsBits.EmbedLinks,
  "Read Message History": PermissionFlagsBits.ReadMessageHistory,
};
export const TEXT_CHANNELS = [ChannelType.GuildText, ChannelType.GuildAnnouncement];
const REFUSALS: Record<string | number, string> = {
  [RESTJSONErrorCodes.UnknownChannel]: "Discord knows no such channel",
  [RESTJSONErrorCodes.MissingAccess]: "The bot lacks the permission View Channel",
};

/** Why the bot cannot keep cards in a channel, if it cannot. Discord's own refusals name no permission. */
export async function channelObstacle(rest: REST, guildId: string, channelId: string): Promise<string | undefined> {
  let channel: APITextChannel;
  try {
    channel = (await rest.get(Routes.channel(channelId))) as APITextChannel;
  } catch (error) {
    if (error instanceof DiscordAPIError && REFUSALS[error.code]) return REFUSALS[error.code];
    throw error;
  }
  if (channel.guild_id !== guildId) return "The channel is in another server";
  if (!TEXT_CHANNELS.includes(channel.type)) return "It is not a text channel";
  const held = await botPermissions(rest, channel, (await rest.get(Routes.guildRoles(guildId))) as APIRole[]);
  const missing = Object.entries(NEEDED_PERMISSIONS).flatMap(([name, bit]) => (held & bit ? [] : name));
  if (missing.length === 0) return undefined;
  return `The bot lacks the permission${missing.length > 1 ? "s" : ""} ${missing.join(", ")}`;
}

/** Why a mention of a role in a channel would notify nobody, if it would. Discord posts it without complaint. */
export async function pingObstacle(
  rest: REST,
  guildId: string,
  { channelId, ping }: Required<Destination>,
): Promise<string | undefined> {
  const roles = (await rest.get(Routes.guildRoles(guildId))) as APIRole[];
  const role = roles.find(({ id }) => id === ping);
  if (!role) return `The server has no role ${ping}, so nobody is pinged`;
  if (role.id === guildId) return "@everyone is no role that Modroom can ping";
  if (role.mentionable) return undefined;
  const channel = (await rest.get(Routes.channel(channelId)).catch((error: unknown) => {
    if (!(error instanceof DiscordAPIError && REFUSALS[error.code])) throw error;
  })) as APITextChannel | undefined;
  const isHere = channel?.guild_id === guildId;
  if (isHere && (await botPermissions(rest, channel, roles)) & PermissionFlagsBits.MentionEveryone) return undefined;
  return `The role @${oneLine(role.name)} is not mentionable and the bot lacks Mention Everyone, so nobody is pinged`;
}

/** The roles that can each see a channel, and how many people are let in by name. */
export async function readersOf(rest: REST, guildId: string, channelId: string): Promise<string[]> {
  const { permission_overwrites: overwrites = [] } = (await rest.get(Routes.channel(channelId))) as APITextChannel;
  const roles = (await rest.get(Routes.guildRoles(guildId))) as APIRole[];
  const sees = (roleId?: string): boolean => {
    const base = union(roles.filter(({ id }) => id === guildId || id === roleId).map((role) => role.permissions));
    const held = [guildId, roleId].map((own) => overwrites.filter(({ id }) => id === own)).reduce(overwritten, base);
    return Boolean(held & PermissionFlagsBits.ViewChannel);
  };
  if (sees()) return ["everyone in the server"];
  const { id: botId } = (await rest.get(Routes.user())) as APIUser;
  const named = overwrites.filter(
    ({ id, type, allow }) =>
      type === OverwriteType.Member && id !== botId && BigInt(allow) & PermissionFlagsBits.ViewChannel,
  );
  return [
    "the server's administrators",
    ...roles.filter(({ id }) => sees(id)).map(({ name }) => `the role ${name}`),
    ...(named.length > 0 ? [`${counting(named.length, "member")} let in by name`] : []),
  ];
}

async function botPermissions(rest: REST, channel: APITextChannel, roles: APIRole[]): Promise<bigint> {
  const { guild_id: guildId = "", permission_overwrites: overwrites = [] } = channel;
  const { id: botId } = (await rest.get(Routes.user())) as APIUser;
  const member = (await rest.get(Routes.guildMember(guildId, botId))) as APIGuildMember;
  // The role with the server's own id is @everyone.
  const base = union(
    roles.filter(({ id }) => id === guildId || member.roles.includes(id)).map((role) => role.permissions),
  );
  if (base & PermissionFlagsBits.Administrator) return PermissionsBitField.All;
  return [[guildId], member.roles, [botId]]
    .map((ids) => overwrites.filter(({ id }) => ids.includes(id)))
    .reduce(overwritten, base);
}

function overwritten(held: bigint, overwrites: APIOverwrite[]): bigint {
  return (held & ~union(overwrites.map(({ deny }) => deny))) | union(overwrites.map(({ allow }) => allow));
}

function union(sets: string[]): bigint {
  return sets.reduce((all, set) => all | BigInt(set), 0n);
}
