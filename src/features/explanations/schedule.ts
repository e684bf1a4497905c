import { DAY, HOUR } from "../../input/durations.ts";
import { READING_GRACE_MS } from "./replies.ts";
import { watchPeriod } from "./scores.ts";
import type { ExplainSettings } from "./settings.ts";
import type { Explanation } from "./state.ts";

/** When the conversation has to be read because a deadline has passed. */
export function readingDueAt({ phase, deadline, lateUntil }: Explanation): number | undefined {
  const due = phase === "awaiting" ? deadline : phase === "overdue" ? lateUntil : undefined;
  return due === undefined ? undefined : due + READING_GRACE_MS;
}

export function wakeAt(state: Explanation, settings: ExplainSettings): number | undefined {
  return readingDueAt(state) ?? watchPeriod(state, settings)?.until;
}

/** Until when the post awaits a reply, which is what keeps modmail being polled. */
export function listenUntil(state: Explanation): number | undefined {
  const { phase, since, conversation, text, deadline, lateUntil } = state;
  if (!conversation || text !== undefined || phase === "ended") return undefined;
  if (phase === "awaiting" || phase === "overdue") return Math.max(since, deadline ?? 0, lateUntil ?? 0) + HOUR;
  // Without a deadline most authors still answer within a day. After one, an hour catches those who just missed it.
  return since + (phase === "watching" || phase === "safe" ? DAY : HOUR);
}

/** What the author writes after this time is no longer an explanation, but mail for the team. */
export function conversationEndsAt({ phase, since, acceptedAt, lateUntil }: Explanation): number {
  if (acceptedAt !== undefined) return acceptedAt;
  if (phase === "asking" || phase === "awaiting") return Number.POSITIVE_INFINITY;
  if (phase === "overdue" || phase === "expired") return lateUntil ?? Number.POSITIVE_INFINITY;
  return since + (phase === "watching" || phase === "safe" ? DAY : 0);
}
