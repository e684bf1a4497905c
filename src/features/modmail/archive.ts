import { says } from "../../chat/card.ts";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import { nameOf, VERBS } from "../../pipeline/cases/wording.ts";
import type { ButtonHandler } from "../../pipeline/feature.ts";
import { mailBehindButton, requestInTurn } from "./mail.ts";
import { userWroteAfter } from "./thread.ts";

export const archiveButton = archiving("archive");
export const unarchiveButton = archiving("unarchive");

function archiving(type: "archive" | "unarchive"): ButtonHandler {
  return {
    name: `mail-${type}`,
    kind: "acts",
    click: (argument, { store, moderator: by }) =>
      changeCases(store, async (store) => {
        const { mail, marks } = await mailBehindButton(store.db, argument);
        const { thread, actions } = mail;
        const [seen] = marks;
        const underWay = actions.find(({ status, request }) => status === "pending" && request.type === type);
        if (underWay) return says(`${nameOf(underWay.actor)} is already ${VERBS[type].ongoing}.`);
        if (type === "unarchive" && !thread.archivedBy) return says("It is no longer archived, so nothing was undone.");
        if (type === "archive" && thread.archivedBy)
          return says(`Already archived by ${nameOf(thread.archivedBy)}. To change that, use Undo on the card.`);
        if (type === "archive" && userWroteAfter(thread, seen))
          return says("The user has written again, so nothing was archived. The card shows what is new.");
        await requestInTurn(store, mail, { request: { type, conversationId: mail.id, seen }, by });
        return undefined;
      }),
  };
}
