import type { Note, Priority, Reddit } from "../../reddit/reddit.ts";
import { type Db, findRows, upsertRows } from "../db/db.ts";

declare module "../db/tables.ts" {
  interface Tables {
    /** A user's latest mod note, while a card shows it. It may quote them. */
    authorNotes: NoteKey & Omit<Note, "author"> & { moderator: string; readAt: Date };
  }
}

/** Both in lower case. */
export interface NoteKey {
  subreddit: string;
  authorKey: string;
}

export async function storedNote(db: Db, key: NoteKey): Promise<Note | undefined> {
  const [row] = await findRows(db, "authorNotes", key);
  return row && { author: row.moderator, text: row.text, label: row.label, createdAt: row.createdAt };
}

/** One request for each hundred. A note that has been deleted on Reddit goes here too. */
export async function lookUpNotes(db: Db, reddit: Reddit, keys: readonly NoteKey[], priority: Priority): Promise<void> {
  const pairs = new Map(
    keys.map(({ subreddit, authorKey }) => [`${subreddit} ${authorKey}`, { subreddit, authorKey }]),
  );
  if (pairs.size === 0) return;
  const asked = [...pairs.values()];
  const notes = await reddit.people.latestNotes(
    asked.map(({ subreddit, authorKey }) => ({ subreddit, user: authorKey })),
    priority,
  );
  const readAt = new Date();
  const rows = asked.flatMap((key, at) => {
    const note = notes[at];
    if (!note) return [];
    const { author: moderator, text, label, createdAt } = note;
    return { ...key, moderator, text, label, createdAt, readAt };
  });
  if (rows.length > 0) await upsertRows(db, "authorNotes", ["authorKey", "subreddit"], rows);
  const without = asked.filter((_, at) => !notes[at]);
  await db
    .deleteFrom("authorNotes")
    .where((row) => row.or(without.map((key) => row.and(key))))
    .execute();
}
