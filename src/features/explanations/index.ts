import { defineWorker, type Feature } from "../../pipeline/feature.ts";
import { modmailPoll } from "../../pipeline/intake/poll-modmail.ts";
import { explanationQueue, isStillWanted } from "./driver.ts";
import { eraseExplanations, eraseExplanationsOf } from "./erasure.ts";
import { extendButton } from "./extend-button.ts";
import { refreshVotes, runExplanationJob, wakeExplanations } from "./jobs.ts";
import { awaitedMail, noticeReplies } from "./mail-reader.ts";
import { pauseEffectOn } from "./pause.ts";
import { EXPLAIN_SECTIONS, explainSettings } from "./settings.ts";
import { startExplanation } from "./start.ts";
import { EXPLAIN_CHECK } from "./state.ts";

export const explanations: Feature = {
  name: EXPLAIN_CHECK,
  settings: EXPLAIN_SECTIONS,
  cardKind: EXPLAIN_CHECK,
  buttons: [extendButton],
  workers: [defineWorker(explanationQueue, runExplanationJob)],
  recurring: [
    modmailPoll,
    { name: "explanation-scores", everyPolls: 8, purpose: "read the votes on explanations", round: refreshVotes },
  ],
  mail: { wants: awaitedMail, notice: noticeReplies },
  permissions: (settings) => (explainSettings(settings).enabled ? ["mail"] : []),
  async onNewItems({ store, reddit }, subjects) {
    for (const subject of subjects) await startExplanation(store, await reddit.botName(), subject);
  },
  onUpdatedItems: wakeExplanations,
  stillWantsAction: isStillWanted,
  effectOfPause: pauseEffectOn,
  erase: eraseExplanationsOf,
  eraseExpired: (db, expired, limit) =>
    eraseExplanations(db, expired("textSince", "subredditKey"), limit).then(() => []),
};

export { withoutExplanations } from "./mail-reader.ts";
