import { raiseNotice } from "../../../pipeline/notices.ts";
import { inTransaction, type Store } from "../../../store/store.ts";
import type { Subreddit } from "../../../store/subreddits/watch-list.ts";
import { latestRules, textOfVersion } from "../versions.ts";
import { changedMeanings } from "./changes.ts";

const MOST_LINES = 12;

/** Tells the team, once, where rules that 0.1.0 saved now decide differently. */
export async function announceNewMeanings(store: Store, subreddits: readonly Subreddit[]): Promise<void> {
  const latest = await Promise.all(subreddits.map(({ key }) => latestRules(store.db, key)));
  for (const [index, { key, name }] of subreddits.entries()) {
    const version = latest[index]?.version;
    if (!version || version.announced) continue;
    const changes = changedMeanings((await textOfVersion(store.db, key, version.number)) ?? "");
    await inTransaction(store, async (store) => {
      const claimed = await store.db
        .updateTable("ruleVersions")
        .set({ announced: true })
        .where("id", "=", version.id)
        .where("announced", "is", null)
        .returning("id")
        .executeTakeFirst();
      if (!claimed || changes.size === 0) return;
      const listed = [...changes].map(([message, lines]) => `${describeLines(lines)}: ${message}`);
      await raiseNotice(store, {
        title: `Some rules of r/${name} decide differently since the upgrade`,
        text: `Modroom now decides as ContextMod does. In version ${version.number}, which /rules show has: ${listed.join(" · ")}`,
      });
    });
  }
}

function describeLines(lines: readonly number[]): string {
  const more = lines.length > MOST_LINES ? ` and ${lines.length - MOST_LINES} more` : "";
  return `${lines.length > 1 ? "Lines" : "Line"} ${lines.slice(0, MOST_LINES).join(", ")}${more}`;
}
