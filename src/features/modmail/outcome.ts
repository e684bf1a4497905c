import { sameName } from "../../input/names.ts";
import { type Actor, isPerson } from "../../pipeline/cases/events.ts";
import { isReply, lastFromUser, type MailAction, messagesAfter, type Thread, userWroteAfter } from "./thread.ts";

/** Why a conversation no longer waits. Stored as JSON. */
export interface Outcome {
  answeredBy?: Actor;
  archivedBy?: Actor;
  gone?: true;
}

/** What comes sooner than this is an auto-reply, or was written before the user's message could be read. */
const SOONEST_ANSWER_MS = 20_000;

/** Undefined while the user's latest message waits. A private note is no answer, and nor is an automatic one. */
export function outcomeOf(
  thread: Thread,
  actions: readonly MailAction[],
  ignoredMods: readonly string[],
): Outcome | undefined {
  const asked = lastFromUser(thread);
  const onReddit = messagesAfter(thread, asked?.id)
    .filter(({ sentAt }) => sentAt - (asked?.sentAt ?? 0) >= SOONEST_ANSWER_MS)
    .filter(({ private: isNote, actionId }) => !isNote && !actionId)
    .find(({ by }) => by && isPerson(by) && !ignoredMods.some((name) => sameName(name, by.name)));
  // A reply from a chat answers what its writer saw, and not a message that slipped in as it was sent.
  const inChat = actions
    .filter(isReply)
    .find(({ status, request }) => status === "done" && !request.private && !userWroteAfter(thread, request.seen));
  const { archivedBy, gone } = thread;
  const answeredBy = inChat?.actor ?? onReddit?.by;
  return answeredBy || archivedBy || gone ? { answeredBy, archivedBy, gone } : undefined;
}
