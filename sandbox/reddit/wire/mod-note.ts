import { randomUUID } from "node:crypto";
import type { LogEntry, ModNote } from "../model.ts";
import type { Store } from "../store.ts";
import { epochSeconds } from "./encoding.ts";

export interface NoteJson extends Record<string, unknown> {
  id: string;
  type: string;
}

/** Given out on first sight, so that a test can push a note onto `site.modNotes` without inventing one. */
const ids = new WeakMap<ModNote | LogEntry, string>();

export function writtenNoteJson(store: Store, note: ModNote): NoteJson {
  return {
    id: idOf(note),
    type: "NOTE",
    ...parties(store, note.subreddit, note.user, note.operator),
    created_at: epochSeconds(note.createdAt),
    user_note_data: { note: note.note, label: note.label, reddit_id: note.redditId },
    mod_action_data: { action: null, details: null, description: null, reddit_id: note.redditId },
  };
}

/** A moderator's action, as Reddit mixes it in among the notes on a user. */
export function actionNoteJson(store: Store, entry: LogEntry, user: string, type: string): NoteJson {
  const { action, details, description, targetFullname } = entry;
  return {
    id: idOf(entry),
    type,
    ...parties(store, entry.subreddit, user, entry.moderator),
    created_at: epochSeconds(entry.at),
    user_note_data: { note: null, label: null, reddit_id: targetFullname },
    mod_action_data: { action, details, description, reddit_id: targetFullname },
  };
}

function idOf(record: ModNote | LogEntry): string {
  const id = ids.get(record) ?? `ModNote_${randomUUID()}`;
  ids.set(record, id);
  return id;
}

function parties(store: Store, subredditName: string, userName: string, operator: string): Record<string, unknown> {
  const subreddit = store.subreddit(subredditName);
  const user = store.ensureAccount(userName);
  const operatorId = store.findAccount(operator)?.id;
  return {
    subreddit: subreddit.name,
    subreddit_id: `t5_${subreddit.id}`,
    user: user.name,
    user_id: `t2_${user.id}`,
    operator,
    operator_id: operatorId ? `t2_${operatorId}` : null,
  };
}
