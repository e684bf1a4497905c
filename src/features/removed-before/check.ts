import type { Line } from "../../chat/card.ts";
import { nameOf } from "../../pipeline/cases/wording.ts";
import type { Check } from "../../pipeline/check.ts";
import { ageBeside, subredditLabel } from "../../pipeline/judging/evidence-labels.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { isErased } from "../../store/items/text-retention.ts";
import { joinsCampaignCard } from "../campaigns/index.ts";
import { isStillApproved, repeatsSettings } from "../repeats/index.ts";
import { findRemovals, type Match } from "./lookup.ts";
import { REMOVED_BEFORE, removedBeforeSettings } from "./settings.ts";

const REMOVALS_ON_A_CARD = 3;
const ALIKE = { text: "the same text", passage: "a similar text", link: "the same link" };

export const removedBeforeCheck: Check = {
  readsText: true,
  async judge(db, subject) {
    const { item, settings, now } = subject;
    const { enabled, remove } = removedBeforeSettings.valuesIn(settings);
    if (!enabled || isErased(item)) return undefined;
    const matches = await findRemovals(db, item, now);
    const [closest] = matches;
    if (!closest) return item.revisedAt ? {} : undefined;

    const evidence = matches.slice(0, REMOVALS_ON_A_CARD).map((match) => describeRemoval(match, item));
    // What is off topic in one subreddit may be at home in another.
    const removedHere = matches.some(({ by, removal }) => by === "text" && removal.subredditKey === item.subredditKey);
    const removes = remove && removedHere && !isStillApproved(item, repeatsSettings.valuesIn(settings));
    return {
      proposal: {
        finding: {
          check: REMOVED_BEFORE,
          summary: `The team has removed ${ALIKE[closest.by]} before`,
          evidence,
          alert: !(await joinsCampaignCard(db, subject)),
          noteLabel: "SPAM_WATCH",
          gathers: "anyone",
        },
        actions: removes ? [{ type: "remove" }] : [],
        readsText: true,
      },
    };
  },
};

function describeRemoval({ removal }: Match, item: StoredItem): Line {
  const link = { link: removal.permalink, label: `${removal.kind} in ${subredditLabel(removal)}` };
  return [link, ` · removed by ${nameOf(removal.removedBy)} · ${ageBeside({ createdAt: removal.removedAt }, item)}`];
}
