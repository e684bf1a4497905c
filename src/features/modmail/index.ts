import { defineWorker, type Feature } from "../../pipeline/feature.ts";
import { modmailPoll } from "../../pipeline/intake/poll-modmail.ts";
import { archiveButton, unarchiveButton } from "./archive.ts";
import { eraseExpiredMail, eraseMailOf, pruneMail } from "./erasure.ts";
import { drawMail } from "./mail-card.ts";
import { moreButtons } from "./more.ts";
import { noticeMail, wantedMail } from "./noticing.ts";
import { readingQueue, runReading } from "./reading.ts";
import { showRemovals } from "./removals.ts";
import { replyButton } from "./reply.ts";
import { followAction, objectionToSending } from "./sending.ts";
import { MAIL_CARD, modmailSettings } from "./settings.ts";

export const modmail: Feature = {
  name: MAIL_CARD,
  settings: [modmailSettings],
  cardKind: MAIL_CARD,
  cards: [
    {
      name: MAIL_CARD,
      table: "mailCards",
      openTable: "openMailCards",
      subredditColumn: "subredditKey",
      draw: drawMail,
    },
  ],
  buttons: [replyButton, archiveButton, unarchiveButton, ...moreButtons],
  workers: [defineWorker(readingQueue, runReading)],
  recurring: [modmailPoll],
  mail: { wants: wantedMail, notice: noticeMail },
  permissions: (settings) => (modmailSettings.valuesIn(settings).enabled ? ["mail"] : []),
  onUpdatedItems: showRemovals,
  objectionToClick: objectionToSending,
  onSettledAction: followAction,
  eraseExpired: eraseExpiredMail,
  eraseUser: eraseMailOf,
  prune: pruneMail,
};

export { type MailFigures, mailFigures } from "./figures.ts";
