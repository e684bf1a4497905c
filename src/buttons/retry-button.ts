import { says } from "../chat/card.ts";
import type { ButtonHandler } from "../chat/command.ts";
import { inTransaction } from "../db/store.ts";
import { FAILED_JOBS_NOTICE } from "../jobs/failure-notice.ts";
import { retryFailedJobs } from "../jobs/parked-jobs.ts";
import { resolveNotice } from "../notices/notices.ts";
import { counting } from "../text/counting.ts";

export const retryButton: ButtonHandler = {
  name: "retry-jobs",
  kind: "replies",
  click: (_, { store, log, moderator }) =>
    inTransaction(store, async (store) => {
      const count = await retryFailedJobs(store.db);
      await resolveNotice(store, FAILED_JOBS_NOTICE.topic);
      if (count === 0) return says("There are no failed jobs now.");
      log.info({ count, by: moderator.name }, "Retrying failed jobs");
      return says(`Trying ${counting(count, "job")} again.`);
    }),
};
