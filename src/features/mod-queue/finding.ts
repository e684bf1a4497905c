import type { Line } from "../../chat/card.ts";
import { sameName } from "../../input/names.ts";
import { actorOnReddit, type Finding } from "../../pipeline/cases/events.ts";
import { nameOf } from "../../pipeline/cases/wording.ts";
import type { Item } from "../../reddit/reddit.ts";
import type { Report } from "../../reddit/traits.ts";
import { counting } from "../../text/counting.ts";
import { isAdmin } from "../../text/reddit-site.ts";
import { shorten } from "../../text/shorten.ts";
import { describeScore, type UserScore } from "../score/index.ts";
import { QUEUE_CHECK } from "./settings.ts";

const MOST_REASONS = 4;
const MOST_DISMISSED = 2;
const LONGEST_REASON = 120;

/** Why an item is in the mod queue. */
export interface QueueCause {
  filteredBy?: string;
  reports: Report[];
  count: number;
}

/** Leaves out the bot's own reports: the check that reported decides whether there is a card. */
export function queueCauseOf({ removedBy, traits }: Item, botName: string): QueueCause {
  // Whoever removed it, what is still in the queue is held. Only the bot's own removals are known to be final.
  const held = removedBy !== null && !sameName(removedBy, botName) && !isAdmin(removedBy);
  const reports = removedBy && !held ? [] : notByTheBot(traits.reports, botName);
  return {
    filteredBy: held ? removedBy : undefined,
    reports,
    count: reports.reduce((sum, { count }) => sum + count, 0),
  };
}

export function notByTheBot(reports: Report[], botName: string): Report[] {
  return reports.filter(({ moderator }) => !sameName(moderator ?? null, botName));
}

export function needsAModerator({ filteredBy, reports, count }: QueueCause, minReports: number): boolean {
  const byAPerson = reports.some(({ moderator }) => moderator && actorOnReddit(moderator).kind !== "filter");
  return filteredBy !== undefined || count >= minReports || byAPerson;
}

export function queueFinding(
  { filteredBy, reports, count }: QueueCause,
  dismissed: Report[],
  score: UserScore | undefined,
): Finding {
  const causes = [
    ...(filteredBy ? [`filtered by ${nameOf({ kind: "filter", name: filteredBy })}`] : []),
    ...(count > 0 ? [counting(count, "report")] : []),
  ];
  const reasons = reports
    .toSorted((a, b) => Number(Boolean(b.moderator)) - Number(Boolean(a.moderator)) || b.count - a.count)
    .map(
      ({ reason, count, moderator }) =>
        `${moderator ? `u/${moderator}:` : `${count} ×`} ${shorten(reason ?? "no reason given", LONGEST_REASON)}`,
    );
  const more = reasons.length > MOST_REASONS ? [`and ${counting(reasons.length - MOST_REASONS, "more reason")}`] : [];
  // Its reason may have been erased with the item's text, so having none says nothing.
  const earlier = dismissed
    .slice(-MOST_DISMISSED)
    .map(
      ({ moderator, reason }) => `u/${moderator} (dismissed)${reason ? `: ${shorten(reason, LONGEST_REASON)}` : ""}`,
    );
  const unlisted = dismissed.length - earlier.length;
  return {
    check: QUEUE_CHECK,
    summary: `Mod queue: ${causes.join(", ")}`,
    alert: true,
    quotes: [
      ...reasons.slice(0, MOST_REASONS),
      ...more,
      ...earlier,
      ...(unlisted > 0 ? [`and ${unlisted} more dismissed`] : []),
    ],
    evidence: score ? [scoreLine(score)] : [],
  };
}

/** Empty while there is no score. It keeps its place in the evidence, where a later score goes. */
export function scoreLine(score: UserScore): Line {
  return score.value === undefined ? [] : [`Author's score: ${describeScore(score, score.value)}`];
}
