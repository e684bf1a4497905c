import { sql } from "kysely";
import { defineWorker, type Feature } from "../../pipeline/feature.ts";
import { dispatchQueue } from "./dispatches/record.ts";
import { runDispatch } from "./dispatches/run.ts";
import { stillTriggers } from "./reruns.ts";
import { runRules } from "./runs.ts";
import { screenItems } from "./screen.ts";
import { RULES_CHECK, rulesSettings } from "./settings.ts";
import { readsModQueue, restartRules, rulesQueue, screenQueue, startRules } from "./start.ts";
import { followRulePages } from "./wiki-rules.ts";

export const rules: Feature = {
  name: RULES_CHECK,
  settings: [rulesSettings],
  cardKind: RULES_CHECK,
  workers: [
    defineWorker(screenQueue, screenItems),
    defineWorker(rulesQueue, (services, job) => runRules(services, job)),
    defineWorker(dispatchQueue, runDispatch),
  ],
  recurring: [{ name: "rule-pages", everyPolls: 2, purpose: "read rules from the wiki", round: followRulePages }],
  onNewItems: ({ store }, subjects) => startRules(store, subjects, "new"),
  onEditedItems: restartRules,
  onQueuedItem: (store, subject) => startRules(store, [subject], "queue"),
  needsModQueue: readsModQueue,
  stillProposes: stillTriggers,
  clearsModQueue: true,
  // A chain is counted by its rows, so they stay for as long as one of them waits.
  prune: ({ expired, remove }) =>
    remove(
      "dispatches",
      sql`${expired("dueAt", "subreddit")}
        and not exists (select from dispatches as other where other.chain = dispatches.chain and other.waiting)`,
    ),
  keepsItems: () => sql`exists (select from dispatches where item_id = items.id and waiting)`,
};
