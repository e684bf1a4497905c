import {
  type APIGuildMember,
  type APIOverwrite,
  type APIRole,
  type APITextChannel,
  type APIUser,
  ChannelType,
  DiscordAPIError,
  PermissionFlagsBits,
  type REST,
  RESTJSONErrorCodes,
  Routes,
} from "discord.js";

/** Without the history Discord shows the bot an empty channel, so an unanswered post would be made twice. */
export const NEEDED_PERMISSIONS = {
  "View Channel": PermissionFlagsBits.ViewChannel,
  "Send Messages": PermissionFlagsBits.SendMessages,
  "Embed Links": PermissionFlagsBits.EmbedLinks,
  "Read Message History": PermissionFlagsBits.ReadMessageHistory,
};
const TEXT_CHANNELS = [ChannelType.GuildText, ChannelType.GuildAnnouncement];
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
  const { id: botId } = (await rest.get(Routes.user())) as APIUser;
  const [roles, member] = (await Promise.all([
    rest.get(Routes.guildRoles(guildId)),
    rest.get(Routes.guildMember(guildId, botId)),
  ])) as [APIRole[], APIGuildMember];

  // The role with the server's own id is @everyone.
  const base = union(
    roles.filter(({ id }) => id === guildId || member.roles.includes(id)).map((role) => role.permissions),
  );
  if (base & PermissionFlagsBits.Administrator) return undefined;
  const overwrites = channel.permission_overwrites ?? [];
  const held = [[guildId], member.roles, [botId]]
    .map((ids) => overwrites.filter(({ id }) => ids.includes(id)))
    .reduce(overwritten, base);
  const missing = Object.entries(NEEDED_PERMISSIONS).flatMap(([name, bit]) => (held & bit ? [] : name));
  if (missing.length === 0) return undefined;
  return `The bot lacks the permission${missing.length > 1 ? "s" : ""} ${missing.join(", ")}`;
}

function overwritten(held: bigint, overwrites: APIOverwrite[]): bigint {
  return (held & ~union(overwrites.map(({ deny }) => deny))) | union(overwrites.map(({ allow }) => allow));
}

function union(sets: string[]): bigint {
  return sets.reduce((all, set) => all | BigInt(set), 0n);
}
