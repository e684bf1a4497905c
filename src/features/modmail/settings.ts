import { userList } from "../../input/values.ts";
import type { Db } from "../../store/db/db.ts";
import { readHistory } from "../../store/settings/history.ts";
import { defineSection, inForce, startsOff, TEAM } from "../../store/settings/section.ts";
import { loadStoredSettings } from "../../store/settings/stored-settings.ts";
import { type Subreddit, watchedSubreddits } from "../../store/subreddits/watch-list.ts";
import { answerList } from "./saved-answers.ts";

export const MAIL_CARD = "modmail";
export const MAIL_ENABLED_KEY = "modmail.enabled";

const CHANGES_READ = 10_000;

export const modmailSettings = defineSection({
  name: "modmail",
  prefix: "modmail.",
  settings: {
    enabled: startsOff("Users' modmail becomes cards. Everyone who can read the channel can then read that mail."),
    answers: {
      type: answerList,
      default: "",
      help: "Saved answers for the Reply dialog, each as Name: text, with --- between them. {author} and {subreddit} are filled in.",
    },
    ignoredMods: {
      type: userList,
      default: [],
      help: "Replies by these moderators, such as other bots, leave the card open.",
    },
  },
});

export type Mailbox = Subreddit & { since: Date };

/** The watched subreddits whose mail makes cards, and since when it does. */
export async function enabledMailboxes(db: Db, onlyKeys?: string[]): Promise<Mailbox[]> {
  const stored = await loadStoredSettings(db, onlyKeys && [TEAM, ...onlyKeys]);
  const isOn = (scope: string): boolean => modmailSettings.valuesIn(inForce(stored, scope)).enabled;
  if (![...stored.keys()].some(isOn)) return [];
  const changes = (await readHistory(db, { keys: [MAIL_ENABLED_KEY] }, CHANGES_READ)).reverse();
  const enabled = (await watchedSubreddits(db, onlyKeys)).filter(({ key }) => isOn(key));
  return enabled.map((subreddit) => {
    const values = new Map<string, string | undefined>();
    let since = +subreddit.watchedSince;
    for (const { scope, after, at } of changes) {
      if ((values.get(subreddit.key) ?? values.get(TEAM)) !== "on") since = Math.max(since, +at);
      values.set(scope, after?.own ? after.text : undefined);
    }
    return { ...subreddit, since: new Date(since) };
  });
}
