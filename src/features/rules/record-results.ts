import { loadCase } from "../../pipeline/cases/case-log.ts";
import { recordFindings } from "../../pipeline/cases/findings.ts";
import type { Subject } from "../../pipeline/check.ts";
import { raiseNotice } from "../../pipeline/notices.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import type { Store } from "../../store/store.ts";
import { shorten } from "../../text/shorten.ts";
import type { CheckResult } from "./engine.ts";
import type { Facts } from "./facts.ts";
import { normalName } from "./format/values.ts";
import { onlyDispatches, propose } from "./proposals.ts";
import { RULES_CHECK } from "./settings.ts";

/** Returns the names of the findings that are new. Only inside `changeCases`. */
export async function recordTriggered(
  store: Store,
  item: StoredItem,
  triggered: CheckResult[],
  { fromQueue = false, heldBecause, dryFile }: { fromQueue?: boolean; heldBecause?: string | null; dryFile?: boolean },
): Promise<string[]> {
  const shown = triggered.filter((result) => !onlyDispatches(result, dryFile));
  if (shown.length === 0) return [];
  const known = (await loadCase(store.db, "itemId", item.id))?.state.findings.map(({ check }) => check) ?? [];
  const proposals = shown.map((result) => {
    const { finding, ...proposal } = propose(result, item, heldBecause);
    const earlierName = known.find((check) => isFindingOf(result, check));
    return {
      ...proposal,
      finding: { ...finding, check: earlierName ?? finding.check },
      needsNewCard: fromQueue && !earlierName,
    };
  });
  await recordFindings(store, item, proposals);
  return proposals.map(({ finding }) => finding.check).filter((check) => !known.includes(check));
}

export function isFindingOf({ name }: CheckResult, check: string): boolean {
  return normalName(`${RULES_CHECK}:${name}`) === normalName(check);
}

export async function reportSlowRegexes(
  store: Store,
  { item, subreddit }: Subject,
  versionId: string,
  facts: Facts,
): Promise<void> {
  for (const regex of facts.regexes.tooSlow) {
    await raiseNotice(store, {
      topic: `slow-regex:${versionId}`,
      title: `A regular expression in the rules of r/${subreddit.name} is too slow`,
      text: `${shorten(String(regex), 200)} was stopped on ${item.id}. Its rule is unavailable whenever that happens.`,
    });
  }
}
