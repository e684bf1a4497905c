import { dotted, type Line } from "../../chat/card.ts";
import { DAY, HOUR, MINUTE } from "../../input/durations.ts";
import type { Note } from "../../reddit/reddit.ts";
import type { Db } from "../../store/db/db.ts";
import { type StoredAccount, storedAccounts } from "../../store/items/accounts.ts";
import { storedNote } from "../../store/items/author-notes.ts";
import { counting } from "../../text/counting.ts";
import { shorten } from "../../text/shorten.ts";
import { utcDay } from "../../text/utc.ts";

const NOTE_LENGTH = 100;

/** Each is used from two of it upwards. */
const AGE_UNITS = { year: 365 * DAY, month: 30 * DAY, day: DAY, hour: HOUR };

/**
 * The account's age and karma and its latest mod note, from what is stored: one line, or none. A card that shows it
 * names the author in its `context`, which has them looked up.
 */
export async function authorLine(db: Db, subreddit: string, author: string | null): Promise<Line[]> {
  if (!author) return [];
  const authorKey = author.toLowerCase();
  const account = (await storedAccounts(db, [authorKey])).get(authorKey);
  return describeAuthor(account, await storedNote(db, { subreddit: subreddit.toLowerCase(), authorKey }));
}

export function describeAuthor(
  account: Pick<StoredAccount, "createdAt" | "karma"> | undefined,
  note?: Note,
  now = new Date(),
): Line[] {
  const { createdAt = null, karma = null } = account ?? {};
  const parts = [
    createdAt && `Account ${ageOf(+now - +createdAt)} old`,
    karma !== null && `${karma.toLocaleString("en")} karma`,
    note && `Latest mod note, by u/${note.author} on ${utcDay(note.createdAt)}: ${shorten(note.text, NOTE_LENGTH)}`,
  ].filter((part) => typeof part === "string");
  return parts.length > 0 ? [dotted(parts)] : [];
}

function ageOf(ageMs: number): string {
  const [unit, unitMs] = Object.entries(AGE_UNITS).find(([, ms]) => ageMs >= 2 * ms) ?? ["minute", MINUTE];
  return counting(Math.max(1, Math.floor(ageMs / unitMs)), unit);
}
