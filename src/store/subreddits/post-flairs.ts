import type { FlairTemplate } from "../../reddit/flair.ts";
import type { Reddit } from "../../reddit/reddit.ts";
import { type Db, findRows, upsertRows } from "../db/db.ts";
import type { Json } from "../db/tables.ts";

declare module "../db/tables.ts" {
  interface Tables {
    postFlairs: { subreddit: string; templates: Json<FlairTemplate[]> };
  }
}

/** Keeps a copy, since a dialog must open without asking Reddit. */
export async function refreshPostFlairs(db: Db, reddit: Reddit, subreddit: string): Promise<void> {
  const templates = JSON.stringify(await reddit.flair.postTemplates(subreddit, "interactive"));
  await upsertRows(db, "postFlairs", ["subreddit"], [{ subreddit: subreddit.toLowerCase(), templates }]);
}

export async function storedPostFlairs(db: Db, subreddit: string): Promise<FlairTemplate[]> {
  const [stored] = await findRows(db, "postFlairs", { subreddit: subreddit.toLowerCase() });
  return stored?.templates ?? [];
}
