import type { Line } from "../../chat/card.ts";
import { dotted } from "../../chat/card.ts";
import { spelledDuration } from "../../input/durations.ts";
import type { Finding } from "../../pipeline/cases/events.ts";
import { conversationUrl } from "../../reddit/modmail.ts";
import { canExtend } from "./machine.ts";
import type { ExplainSettings } from "./settings.ts";
import { type Alert, EXPLAIN_CHECK, type Explanation } from "./state.ts";

export function findingOf(state: Explanation, alert: Alert, settings: ExplainSettings): Finding {
  const { about, detail, outcome } = alert;
  const summary = {
    timeout: detail,
    score: detail,
    undelivered: "The request for an explanation could not be delivered",
    unreadable: "The conversation about its explanation cannot be read",
  }[about];
  const remarks = [
    (about === "undelivered" || about === "unreadable") && `${detail}. The post stays up.`,
    canExtend(state) && state.standing === "approved" && "It stays up, because a moderator had approved it.",
    canExtend(state) &&
      about === "timeout" &&
      state.askedLate &&
      state.standing === "up" &&
      "It stays up, because its author was asked late.",
    state.phase === "overdue" &&
      settings.lateReplyDuration > 0 &&
      `A reply is still taken for ${spelledDuration(settings.lateReplyDuration)}.`,
    state.phase === "expired" && state.standing === "ours" && "A reply can no longer restore it.",
  ];
  return {
    check: EXPLAIN_CHECK,
    summary: outcome ? `${outcome} (was: ${summary})` : summary,
    evidence: [...remarks.flatMap((remark) => (remark ? [[remark]] : [])), ...linksOf(state)],
    alert: true,
    settled: outcome !== undefined,
    buttons: canExtend(state) ? ["extend"] : [],
  };
}

export function linksOf({ conversation, comment }: Explanation): Line[] {
  const links = [
    ...(conversation ? [{ link: conversationUrl(conversation.id), label: "Modmail conversation" }] : []),
    ...(comment ? [{ link: comment.url, label: "The bot's comment" }] : []),
  ];
  return links.length > 0 ? [dotted(links)] : [];
}
