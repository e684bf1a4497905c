import { NEEDED_PERMISSIONS } from "../../chat/discord/channel-access.ts";
import { REDDIT_SITE } from "../../text/reddit-site.ts";
import { NO_ANSWER } from "./problems.ts";

export const REDDIT_APPS = `${REDDIT_SITE}/prefs/apps`;

/** The first match holds. Each problem names its variable, so that is what most of these go by. */
const REMEDIES: [problem: RegExp, remedy: string][] = [
  [new RegExp(`^${NO_ANSWER}`), "Check this machine's network, and any variable that ends in _URL. Then try again."],
  [/^No chat|^(REDDIT|DISCORD|SLACK)_\w+ is not set/, "Run modroom init, which asks for it."],
  [/^\w+_(API|AUTH)_URL/, "Remove the variable to use the real service."],
  [/REDDIT_REFRESH_TOKEN/, "Get a new token: in modroom init, choose the login by browser."],
  [/^REDDIT_CLIENT/, `Copy both from ${REDDIT_APPS}. The id stands under the app's name.`],
  [/^REDDIT_CONNECTOR/, "docs/reddit-routes.md says where to find it."],
  [/^REDDIT_/, "Try them on reddit.com, and list the account among the app's developers. Or log in by browser."],
  [/^SUBREDDITS/, "Write names such as houseplants, with commas between them."],
  [/not one of its moderators|private or closed/, "Invite the bot as a moderator, then log in as the bot and accept."],
  [/Reddit does not know it/, "Check the spelling, or stop watching it with /config unwatch."],
  [/^r\/.* lacks/, "A moderator above the bot grants that in the subreddit's mod tools, in the list of moderators."],
  [/Interactions Endpoint URL/, "At https://discord.com/developers/applications, empty it under General Information."],
  [/^DISCORD_TOKEN/, "At https://discord.com/developers/applications, open Bot and click Reset Token."],
  [/^DISCORD_GUILD_ID/, "Open the invite link that modroom init prints. Copy Server ID is in the server's menu."],
  [/^DISCORD_MOD_ROLE/, "In Server Settings, Roles, right-click the moderators' role and click Copy Role ID."],
  [/^channel\.discord: .*not mentionable/, "In Server Settings, Roles, open the role and allow anyone to @mention it."],
  [/^channel\.discord: /, "Name another role with /config set channel.discord."],
  [
    /^(DISCORD_CHANNEL_ID|channel\.discord).*(lacks|cannot see)/,
    `In Edit Channel, Permissions, add the bot and allow ${new Intl.ListFormat("en-GB").format(Object.keys(NEEDED_PERMISSIONS))}.`,
  ],
  [/^(DISCORD_CHANNEL_ID|channel\.discord)/, "Right-click a text channel of your server and click Copy Channel ID."],
  [
    /^SLACK_BOT_TOKEN.* scope/,
    "At https://api.slack.com/apps, add it under OAuth & Permissions and reinstall the app.",
  ],
  [/^SLACK_BOT_TOKEN/, "At https://api.slack.com/apps, open Install App and copy the Bot User OAuth Token."],
  [/^SLACK_APP_TOKEN/, "Under Basic Information, App-Level Tokens, make one with the scope connections:write."],
  [/^(SLACK_CHANNEL_ID|channel\.slack)/, "Type /invite @Modroom in the channel. Its id is at the foot of its details."],
  [/^SLACK_MOD_USER/, "Open each moderator's profile, then the three dots, then Copy member ID."],
  [/^DATABASE_URL is needed/, "Set DATABASE_URL to a Postgres of your own."],
  [
    /^DATABASE_URL.* may not create/,
    "Make that role the database's owner, or grant it CREATE there and on the schema public.",
  ],
  [/^DATABASE_URL.* encoding/, "Make the database with: createdb --encoding=UTF8 --template=template0 modroom"],
  [
    /^DATABASE_URL.*(certificate|sslrootcert|sslmode)/,
    "End it with ?sslmode=verify-full&sslrootcert=/path/to/ca.pem. The database's provider offers that file.",
  ],
  [/^DATABASE_URL/, "Check that Postgres runs, and the form postgres://user:password@host/database."],
  [/^The embedded Postgres/, "Install Modroom again with install scripts allowed, or set DATABASE_URL."],
  [/^MODROOM_DATA_DIR/, "Run this as the user that runs Modroom, with a folder that this user may write."],
  [/newer Modroom/, "Install that release again, or restore an older backup into a new database."],
];

export function remedyFor(problem: string): string | undefined {
  return REMEDIES.find(([pattern]) => pattern.test(problem))?.[1];
}
