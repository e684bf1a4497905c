import type { Selectable } from "kysely";
import { LRUCache } from "lru-cache";
import type { Actor } from "../../pipeline/cases/events.ts";
import { batched } from "../../store/db/batched.ts";
import { findRows } from "../../store/db/db.ts";
import type { Json } from "../../store/db/tables.ts";
import type { SettingValues } from "../../store/settings/section.ts";
import { type Db, inLockedTransaction, type Store } from "../../store/store.ts";
import { loadRules, type Rules } from "./format/load.ts";
import type { PageTexts } from "./format/wiki-places.ts";
import { rulesSettings } from "./settings.ts";
import type { RuleVersionsTable } from "./tables.ts";

declare module "./tables.ts" {
  interface RuleVersionsTable {
    /** The wiki pages that it pulls in, as they were then. */
    pages: Json<PageTexts> | null;
    /** Null if 0.1.0 saved it, until the team has been told what it now does differently. */
    announced: boolean | null;
  }
}

export type RuleVersion = Omit<Selectable<RuleVersionsTable>, "text" | "pages">;

const VERSION_COLUMNS = ["id", "subreddit", "number", "actor", "wikiPage", "revisionId", "setAt", "announced"] as const;

const loaded = new LRUCache<string, Rules>({ max: 200 });

/** Newest first. The newest is the one in force. */
export function ruleVersions(db: Db, subreddit: string, limit: number): Promise<RuleVersion[]> {
  return db
    .selectFrom("ruleVersions")
    .select(VERSION_COLUMNS)
    .where("subreddit", "=", subreddit)
    .orderBy("number", "desc")
    .limit(limit)
    .execute();
}

export async function textOfVersion(db: Db, subreddit: string, number: number): Promise<string | undefined> {
  return (await findRows(db, "ruleVersions", { subreddit, number }))[0]?.text;
}

async function loadVersion(db: Db, id: string): Promise<Rules> {
  const { text, pages } = await db
    .selectFrom("ruleVersions")
    .select(["text", "pages"])
    .where("id", "=", id)
    .executeTakeFirstOrThrow();
  return loadRules(text, { pages: pages ?? {}, stored: true });
}

export const latestRules = batched(
  async (db, subreddits: readonly string[]): Promise<({ version: RuleVersion; rules: Rules } | undefined)[]> => {
    const versions = await db
      .selectFrom("ruleVersions")
      .distinctOn("subreddit")
      .select(VERSION_COLUMNS)
      .where("subreddit", "in", [...new Set(subreddits)])
      .orderBy("subreddit")
      .orderBy("number", "desc")
      .execute();
    const latest = new Map<string, { version: RuleVersion; rules: Rules }>();
    for (const version of versions) {
      const rules = loaded.get(version.id) ?? (await loadVersion(db, version.id));
      loaded.set(version.id, rules);
      latest.set(version.subreddit, { version, rules });
    }
    return subreddits.map((subreddit) => latest.get(subreddit));
  },
);

export async function rulesInForce(db: Db, subreddit: string, settings: SettingValues): ReturnType<typeof latestRules> {
  return rulesSettings.valuesIn(settings).enabled ? latestRules(db, subreddit) : undefined;
}

interface NewVersion {
  subreddit: string;
  /** It has been loaded without a problem. */
  text: string;
  /** Those of the loaded rules. */
  pages: PageTexts | undefined;
  actor: Actor;
  wikiPage?: string;
  revisionId?: string;
  /** The number of the version that its author saw, or 0 for none. */
  basedOn?: number;
}

/** Returns the new version's number, or the version that someone else has saved since `basedOn`. */
export function addVersion(
  store: Store,
  { actor, basedOn, pages = {}, ...version }: NewVersion,
): Promise<number | RuleVersion> {
  return inLockedTransaction(store, "rule-versions", async ({ db }) => {
    const [latest] = await ruleVersions(db, version.subreddit, 1);
    if (latest && basedOn !== undefined && basedOn !== latest.number) return latest;
    const number = (latest?.number ?? 0) + 1;
    await db
      .insertInto("ruleVersions")
      .values({ ...version, number, actor: JSON.stringify(actor), pages: JSON.stringify(pages), announced: true })
      .execute();
    return number;
  });
}
