import { FEATURES } from "../app/features.ts";
import { type Erased, eraseUser, type Locked } from "../features/privacy/erase-user.ts";
import { InputError } from "../input/input-error.ts";
import { parseUser } from "../input/names.ts";
import { createLog } from "../log.ts";
import { CASES_LOCK } from "../pipeline/cases/case-log.ts";
import { SetupError } from "../setup-error.ts";
import { migrate, openDatabase } from "../store/db/database.ts";
import { joinEmbeddedPostgres } from "../store/db/embedded-postgres.ts";
import { lockForTransaction, SCHEMA_LOCK, withLock } from "../store/db/locks.ts";
import { counting } from "../text/counting.ts";
import { onDatabase } from "./on-database.ts";

const OUT_OF_REACH = `Out of reach:
- backups, and logs that were written earlier
- all that is on Reddit: mod notes, Toolbox notes, bans, modmail and the bot's comments
- the team's own settings and rules, with their history, and the record of what this user did as a moderator
- private replies to commands, and cards older than privacy.keepHistory
- what other users wrote about them, until privacy.keepText is over
If they post, write to the team or are reported again, or a moderator looks them up, Modroom reads their data from Reddit again.`;

export async function forgetCommand(typed: string): Promise<number> {
  try {
    const name = parseUser(typed);
    const erased = await onDatabase(joinEmbeddedPostgres, (url) => forget(url, name));
    console.log([...describe(name, erased), OUT_OF_REACH].join("\n"));
    return 0;
  } catch (error) {
    if (error instanceof SetupError) throw error;
    const { message } = error as Error;
    console.error(error instanceof InputError ? message : `It failed: ${message}. Run it again to erase the rest.`);
    return 1;
  }
}

function describe(name: string, { items, measurements, cards, waiting }: Erased): string[] {
  const erased = `${counting(items, "post or comment", "posts and comments")} and ${counting(measurements, "measurement")}`;
  return [
    items > 0
      ? `Erased u/${name}: ${erased}, with their history and what findings and actions quoted.`
      : `Modroom holds no post or comment by u/${name}. Any history, modmail, action or warning no longer names them.`,
    cards > 0 &&
      `${counting(cards, "card")} will be redrawn without name and text, about 15 a minute while Modroom runs.`,
    waiting > 0 && `${counting(waiting, "action")} still to be sent to Reddit will be erased after that.`,
  ].filter((line) => line !== false);
}

async function forget(url: string, name: string): Promise<Erased> {
  const { db, close } = await openDatabase({ url }, createLog([url]));
  try {
    await withLock(db, SCHEMA_LOCK, () => migrate(db));
    // The lock of `changeCases`, which itself needs a running job queue.
    const underCasesLock: Locked = (work) =>
      db.transaction().execute(async (db) => {
        await lockForTransaction(db, CASES_LOCK);
        return work(db);
      });
    return await eraseUser(underCasesLock, FEATURES, name, { textToo: true });
  } finally {
    await close();
  }
}
