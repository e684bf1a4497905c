import { sameName } from "../../input/names.ts";
import { CLOCK_DIFFERENCE_MS, type Priority, type Reddit } from "../../reddit/reddit.ts";
import { RedditError } from "../../reddit/reddit-error.ts";
import {
  readUsernotes,
  UnreadableUsernotes,
  USERNOTES_PAGE,
  type UsernotesPage,
  usernotesOf,
  withUsernote,
  writeUsernotes,
} from "../../reddit/toolbox-usernotes.ts";
import type { Db } from "../../store/db/db.ts";
import { generalSettings } from "../../store/settings/general.ts";
import { loadSettings } from "../../store/settings/stored-settings.ts";
import { forgetWikiPages } from "../../store/subreddits/wiki-pages.ts";
import type { ActionRequest, ActionResult } from "../cases/events.ts";
import type { Action } from "../cases/settle-action.ts";

const TRIES_IN_A_ROW = 4;

/** Writes on top of the revision that it read, and starts again if someone else got in between. */
export async function addUsernote(
  db: Db,
  reddit: Reddit,
  { subreddit, sentAt }: Action,
  { user, noteType: type, text, link, once, unlessLatest }: ActionRequest & { type: "usernote" },
  priority: Priority,
): Promise<ActionResult> {
  if (
    reddit.lacks.includes("wiki conflicts") &&
    !generalSettings.valuesIn(await loadSettings(db, subreddit)).toolboxWrites
  )
    return { status: "failed", reason: "Through the connector, Toolbox notes need /config set toolboxWrites on" };
  const moderator = await reddit.botName();
  const save = (page: UsernotesPage, previous?: string): Promise<"written" | "conflict"> =>
    reddit.wiki.write(
      { subreddit, page: USERNOTES_PAGE, text: writeUsernotes(page), reason: `Note on ${user}, by Modroom`, previous },
      priority,
    );

  for (let tries = 0; tries < TRIES_IN_A_ROW; tries++) {
    const current = await reddit.wiki.read(subreddit, USERNOTES_PAGE, priority);
    const page = readable(current?.text ?? "");
    if (!current) {
      await save(page);
      continue;
    }
    // A new page is open to the public, so it is closed before it holds anything.
    if (page.users.length === 0) await reddit.wiki.restrictToModerators(subreddit, USERNOTES_PAGE, priority);

    const twin = usernotesOf(page, user).find((note) => note.type === type && note.text === text && note.link === link);
    if (twin && sentAt && sameName(twin.moderator, moderator) && +twin.createdAt >= +sentAt - CLOCK_DIFFERENCE_MS)
      return { status: "done" };
    if (twin && once) return { status: "skipped", reason: "the same note is there already" };
    const [latest] = usernotesOf(page, user);
    if (unlessLatest && latest?.type === type && latest.text.includes(text))
      return { status: "skipped", reason: "the author's latest note says the same" };
    const added = withUsernote(page, user, { text, type, link, moderator, createdAt: new Date() });
    if ((await save(added, current.revisionId)) === "conflict") continue;
    await forgetWikiPages(db, subreddit, new Date());
    return { status: "done" };
  }
  throw new RedditError("throttled", "The Toolbox usernotes kept changing while Modroom wrote to them");
}

function readable(text: string): UsernotesPage {
  try {
    return readUsernotes(text);
  } catch (error) {
    if (error instanceof UnreadableUsernotes)
      throw new RedditError("rejected", `Nothing was written, because ${error.message}`);
    throw error;
  }
}
