import { alert } from "./alert.ts";
import { approve } from "./approve.ts";
import { ban } from "./ban.ts";
import { comment } from "./comment.ts";
import { contributor } from "./contributor.ts";
import { cancelDispatch, dispatch } from "./dispatch.ts";
import { flair } from "./flair.ts";
import { lock } from "./lock.ts";
import { message } from "./message.ts";
import { modnote } from "./modnote.ts";
import { remove } from "./remove.ts";
import { report } from "./report.ts";
import { submission } from "./submission.ts";
import { userflair } from "./userflair.ts";
import { usernote } from "./usernote.ts";

export const ACTION_KINDS = [
  remove,
  approve,
  report,
  comment,
  lock,
  flair,
  userflair,
  ban,
  usernote,
  modnote,
  message,
  contributor,
  submission,
  dispatch,
  cancelDispatch,
  alert,
] as const;

/** ContextMod's other kinds, which are refused by name. */
export const ACTIONS_NOT_BUILT: readonly string[] = [];
