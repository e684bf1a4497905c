import type { Notice } from "../notices/notices.ts";

export const FAILED_JOBS_NOTICE = {
  topic: "failed-jobs",
  title: "Modroom has given up on some of its work",
  text: "It failed again and again, and Modroom's log has the cause. /modroom status lists it, and can try it again.",
} satisfies Notice;
