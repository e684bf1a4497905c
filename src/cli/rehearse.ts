import { pino } from "pino";
import { COMMANDS } from "../../commands/all-commands.ts";
import { createDiscord } from "../chat/discord/discord.ts";
import { PLATFORM_LABELS } from "../chat/platform.ts";
import { createSlack } from "../chat/slack/slack.ts";
import { MINUTE, SECOND, spelledDuration } from "../input/durations.ts";
import { InputError } from "../input/input-error.ts";
import { parseSubreddit } from "../input/names.ts";
import { CLICK_LABEL, rehearseInChat } from "../ops/rehearsal/in-chat.ts";
import { rehearseOnReddit } from "../ops/rehearsal/on-reddit.ts";
import { askFirst } from "../ops/rehearsal/questions.ts";
import { Results } from "../ops/rehearsal/results.ts";
import { isServiceRunning } from "../ops/rehearsal/running-service.ts";
import { Unexpected } from "../ops/rehearsal/stage.ts";
import { problemsOf } from "../ops/setup/problems.ts";
import { Interrupted, openTerminal } from "../ops/setup/terminal.ts";
import { connectReddit } from "../ops/startup/connect-reddit.ts";
import { readVariables } from "../ops/startup/env-file.ts";
import { readEnvironment } from "../ops/startup/environment.ts";
import { SetupError } from "../setup-error.ts";
import { printable } from "./terminal.ts";

const PATIENCE_MS = 15 * SECOND;
const CLICK_WAIT_MS = 2 * MINUTE;
const INTERRUPTED = 130;

/** `modroom doctor --rehearse`. */
export async function rehearse(typed: string): Promise<number> {
  try {
    return await askAndRehearse(parseSubreddit(typed));
  } catch (error) {
    if (!(error instanceof InputError || error instanceof Interrupted)) throw error;
    console.error(printable(error.message || "Nothing was done."));
    return error instanceof Interrupted ? INTERRUPTED : 1;
  }
}

async function askAndRehearse(subreddit: string): Promise<number> {
  const variables = readVariables();
  const { reddit: config, discord, slack, database, problems } = readEnvironment(variables);
  if (!config || !database || problems.length > 0) throw new SetupError(...problems);
  const log = pino({ enabled: false });
  const chats = [discord && createDiscord(discord, log), slack && createSlack(slack, log, 0)].filter(
    (chat) => chat !== undefined,
  );
  const chatNames = chats.map(({ name }) => PLATFORM_LABELS[name]).join(" and ");

  const terminal = openTerminal();
  const answers = await askFirst(terminal, subreddit, chatNames);
  if (!answers) throw new InputError("Nothing was done.");

  const signal = abortedOnSignal();
  const results = new Results((name, error) => {
    const cause = error instanceof Unexpected ? error.cause : undefined;
    const said =
      error instanceof Unexpected
        ? [error.message, (cause as Error | undefined)?.message ?? ""]
        : problemsOf(error, variables);
    terminal.say(printable(`FAIL  ${name}: ${said.filter(Boolean).join(": ")}`));
  });
  terminal.say("\nRehearsing on Reddit. Ctrl-C stops and cleans up.");
  const reddit = connectReddit(config);
  const byHand = await rehearseOnReddit({ reddit, subreddit, ...answers, patienceMs: PATIENCE_MS, signal }, results);
  reddit.close();

  if (!signal.aborted) {
    // A service that cannot reach its database does not run either.
    const serviceRuns = await isServiceRunning(database, log).catch(() => false);
    terminal.say(`Now press "${CLICK_LABEL}" in ${chatNames}, within ${spelledDuration(CLICK_WAIT_MS)}.`);
    const inChats = { commands: COMMANDS, log, serviceRuns, clickWaitMs: CLICK_WAIT_MS, signal };
    await Promise.all(chats.map((chat) => rehearseInChat(chat, inChats, results)));
  }

  if (byHand.length > 0)
    terminal.say("\nThese could not be taken back. Please do them on Reddit:", ...byHand.map((task) => `- ${task}`));
  terminal.say(
    "\nThe report below is safe to share. It holds no token, name or text.\n",
    ...results.report("app" in config ? "the connector" : "the Data API", signal.aborted),
  );
  return signal.aborted ? INTERRUPTED : results.count("FAIL") > 0 ? 1 : 0;
}

/** A second signal does not cut the cleaning up short: one Ctrl-C arrives twice where a launcher passes it on. */
function abortedOnSignal(): AbortSignal {
  const stopping = new AbortController();
  for (const name of ["SIGINT", "SIGTERM", "SIGHUP"]) {
    process.on(name, () => {
      if (!stopping.signal.aborted) console.log("\nStopping, and cleaning up first.");
      stopping.abort();
    });
  }
  return stopping.signal;
}
