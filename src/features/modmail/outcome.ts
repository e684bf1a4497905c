import { type Actor, isPerson } from "../../pipeline/cases/events.ts";
import { isReply, lastFromUser, type MailAction, messagesAfter, type Thread, userWroteAfter } from "./thread.ts";

/** Why a conversation no longer waits. Stored as JSON. */
export interface Outcome {
  answeredBy?: Actor;
  archivedBy?: Actor;
  gone?: true;
}

/** Undefined while the user's latest message waits. A private note is no answer, and nor is an automatic one. */
export function outcomeOf(thread: Thread, actions: readonly MailAction[]): Outcome | undefined {
  const onReddit = messagesAfter(thread, lastFromUser(thread)?.id).find(
    ({ by, private: isNote, actionId }) => by && isPerson(by) && !isNote && !actionId,
  );
  // A reply from a chat answers what its writer saw, and not a message that slipped in as it was sent.
  const inChat = actions
    .filter(isReply)
    .find(({ status, request }) => status === "done" && !request.private && !userWroteAfter(thread, request.seen));
  const { archivedBy, gone } = thread;
  const answeredBy = inChat?.actor ?? onReddit?.by;
  return answeredBy || archivedBy || gone ? { answeredBy, archivedBy, gone } : undefined;
}
