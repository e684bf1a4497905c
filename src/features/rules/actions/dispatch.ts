import { z } from "zod";
import { MINUTE } from "../../../input/durations.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { POLL_SOURCES } from "../facts.ts";
import { pollSources } from "../filters/arrival.ts";
import { span } from "../format/spans.ts";
import { either, oneOrMore, text } from "../format/values.ts";
import { defineAction, type Plan } from "./action.ts";

const USUAL_TOLERANCE_MS = 5 * MINUTE;
/** No job begins at the very moment. ContextMod drops a dispatch only after it has itself been stopped. */
const LEAST_TOLERANCE_MS = MINUTE;
const NO_PARENT: Plan = { unneeded: "a post has no parent" };

export const dispatch = defineAction(
  "dispatch",
  {
    delay: span,
    target: oneOrMore(z.enum(["self", "parent"])).default(["self"]),
    identifier: text.optional(),
    goto: text.optional(),
    onExistingFound: z.enum(["skip", "replace", "ignore"]).default("ignore"),
    cancelIfQueued: either([z.boolean(), oneOrMore(pollSources)]).default(false),
    tardyTolerant: either([z.boolean(), span]).default(USUAL_TOLERANCE_MS),
  },
  async ({ delay, target, identifier, goto, onExistingFound, cancelIfQueued, tardyTolerant }, { item }) => {
    const itemIds = idsOf(target, item);
    if (itemIds.length === 0) return NO_PARENT;
    return {
      change: {
        type: "dispatch",
        itemIds,
        delayMs: delay,
        identifier,
        goto,
        onExisting: onExistingFound,
        cancelOn: cancelIfQueued === true ? [...POLL_SOURCES] : (cancelIfQueued || []).flat(),
        toleranceMs: tardyTolerant === true ? undefined : Math.max(tardyTolerant || 0, LEAST_TOLERANCE_MS),
      },
    };
  },
);

export const cancelDispatch = defineAction(
  "cancelDispatch",
  {
    target: oneOrMore(z.enum(["self", "parent", "any"])).default(["self"]),
    identifier: oneOrMore(either([z.null(), text])).optional(),
  },
  async ({ target, identifier }, { item }) => {
    const itemIds = target.includes("any") ? undefined : idsOf(target, item);
    return itemIds?.length === 0 ? NO_PARENT : { change: { type: "cancel", itemIds, identifiers: identifier } };
  },
);

function idsOf(targets: readonly string[], { id, kind, postId }: Item): string[] {
  return [...new Set(targets)].flatMap((target) => (target === "self" ? id : kind === "comment" ? postId : []));
}
