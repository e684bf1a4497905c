import { InputError } from "../../input/input-error.ts";
import { parseUser, sameName } from "../../input/names.ts";
import { AnswersEnded, type Terminal } from "../setup/terminal.ts";
import { WIKI_PAGE } from "./subreddit-steps.ts";

/** Says what will be done. Undefined unless the person agrees. */
export async function askFirst(
  terminal: Terminal,
  subreddit: string,
  chats: string,
): Promise<{ testAccount: string | undefined } | undefined> {
  terminal.say(
    `This tries each kind of read and write for real, in r/${subreddit}. Use a test subreddit.`,
    "",
    "The bot will:",
    "- make a post and a comment; edit, pin, flair, lock, report, approve and remove them; and delete them",
    "- give itself a flair, make itself an approved user, and take both back",
    `- send a card to ${chats}, which a moderator should click`,
    "",
    "These stay: the entries in the mod log, a mod note on the bot, a moderators' discussion in modmail,",
    `the wiki page ${WIKI_PAGE} (for moderators only), and the messages in the chat.`,
    "If Modroom watches the subreddit, the report may get a card there too.",
    "",
  );
  if (!/^y(es)?$/i.test(await ask(terminal, "Go ahead? (yes or no)"))) return undefined;

  terminal.say(
    "",
    "A ban, a mute and modmail to a user need a second account, which is no moderator there.",
    "If you own one, it gets a message and is muted and banned for some seconds, which stays on its record.",
  );
  for (;;) {
    const typed = await ask(terminal, "Your test account as u/name, or Enter to leave these out");
    if (/^(no?|none)?$/i.test(typed)) return { testAccount: undefined };
    // With the prefix and a second typing, neither a slip nor a stray "yes" names a stranger.
    const name = accountIn(typed);
    if (name && sameName(name, accountIn(await ask(terminal, "Type it again, to confirm that it is yours"))))
      return { testAccount: name };
    terminal.say(name ? "The two differ." : "That is not of the form u/name.");
  }
}

/** Piped answers that have run out agree to nothing. */
async function ask(terminal: Terminal, message: string): Promise<string> {
  return (
    await terminal.ask({ message }).catch((error) => (error instanceof AnswersEnded ? "" : Promise.reject(error)))
  ).trim();
}

function accountIn(typed: string): string | null {
  try {
    return /^\/?u\//i.test(typed) ? parseUser(typed) : null;
  } catch (error) {
    if (error instanceof InputError) return null;
    throw error;
  }
}
