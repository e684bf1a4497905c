import { DAY, spelledDuration } from "../../input/durations.ts";
import { InputError } from "../../input/input-error.ts";
import type { Db } from "../db/db.ts";
import type { Store } from "../store.ts";
import { withSettingsLock } from "./stored-settings.ts";

const KEPT_MS = 7 * DAY;

/** Keeps what a button will need and its id has no room for: refused input, or an import that awaits its click. */
export async function saveDraft(db: Db, content: object): Promise<string> {
  await db.deleteFrom("settingDrafts").where("createdAt", "<", oldestKept()).execute();
  const row = { content: JSON.stringify(content) };
  return (await db.insertInto("settingDrafts").values(row).returning("id").executeTakeFirstOrThrow()).id;
}

export async function loadDraft<Content>(db: Db, id: string): Promise<Content> {
  const draft = await db
    .selectFrom("settingDrafts")
    .select("content")
    .where("id", "=", id)
    .where("createdAt", ">=", oldestKept())
    .executeTakeFirst();
  if (draft) return draft.content as Content;
  throw new InputError(
    `This was already applied or cancelled, or is over ${spelledDuration(KEPT_MS)} old. This click changed nothing.`,
  );
}

/** Throws like `loadDraft`, so that what has been applied is never reported as cancelled. */
export function cancelDraft(store: Store, id: string): Promise<void> {
  return withSettingsLock(store, async ({ db }) => {
    await loadDraft(db, id);
    await discardDraft(db, id);
  });
}

export async function discardDraft(db: Db, id: string): Promise<void> {
  await db.deleteFrom("settingDrafts").where("id", "=", id).execute();
}

function oldestKept(): Date {
  return new Date(Date.now() - KEPT_MS);
}
