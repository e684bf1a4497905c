import { sameName } from "../../input/names.ts";
import type { Priority, Reddit } from "../../reddit/reddit.ts";
import { ACCOUNT_WITHHELD, isRefusal, NOT_SERVED } from "../../reddit/reddit-error.ts";

type Roster = { moderators: string[]; botPermissions: string[] } | { lostReason: string };

/** The moderator permissions that Modroom uses, as Reddit's settings page names them. */
export const PERMISSION_NAMES = {
  posts: "Manage Posts & Comments",
  access: "Manage Users",
  mail: "Manage Mod Mail",
  flair: "Manage Flair",
  wiki: "Manage Wiki Pages",
};
export type Permission = keyof typeof PERMISSION_NAMES;

const MODERATOR_WITHHELD =
  "the connector cannot list its moderators while Reddit withholds one of their accounts. Take any suspended one off the team";

/** Who moderates a subreddit, or why the bot cannot work there. */
export async function readRoster(reddit: Reddit, subreddit: string, priority: Priority): Promise<Roster> {
  const botName = await reddit.botName();
  try {
    const moderators = await reddit.moderators(subreddit, priority);
    const bot = moderators.find(({ name }) => sameName(name, botName));
    if (!bot) return { lostReason: `u/${botName} is not one of its moderators` };
    return { moderators: moderators.map(({ name }) => name.toLowerCase()), botPermissions: bot.permissions };
  } catch (error) {
    if (!isRefusal(error)) throw error;
    if (error.code === NOT_SERVED) return { lostReason: error.message };
    if (error.code === ACCOUNT_WITHHELD) return { lostReason: MODERATOR_WITHHELD };
    const reason =
      error.failure === "forbidden" ? `it is private or closed to u/${botName}` : "Reddit does not know it";
    return { lostReason: reason };
  }
}

export function hasPermission(granted: readonly string[] | null, permission: Permission): boolean {
  return granted?.some((code) => code === "all" || code === permission) ?? false;
}

/** Of those that every team needs, and `further` ones. An action that lacks any other says so. */
export function missingPermissions(granted: readonly string[], further: Permission[]): string[] {
  const needed = [...new Set<Permission>(["posts", "access", ...further])];
  return needed.flatMap((permission) => (hasPermission(granted, permission) ? [] : PERMISSION_NAMES[permission]));
}
