import { z } from "zod";
import { append, type Happening } from "./activity-log.ts";
import { itemId } from "./operation.ts";

const withId = z.object({ id: itemId }).optional().catch(undefined);

// Only ids are taken. The connector stores no text and no name, so a deletion leaves it nothing of its own to erase.
const triggerShape = z.object({
  type: z.string(),
  comment: withId,
  post: withId,
  targetPost: withId,
  commentId: itemId.optional().catch(undefined),
  postId: itemId.optional().catch(undefined),
  action: z.unknown().optional(),
  source: z.unknown().optional(),
});

/** A delete trigger also fires for a removal. This source, as a number or by its name, is the author. */
const BY_AUTHOR: unknown[] = [1, "USER"];

export async function recordTrigger(body: unknown): Promise<object> {
  const trigger = triggerShape.safeParse(body).data;
  const happening = trigger && happeningOf(trigger);
  if (happening) await append(happening);
  return {};
}

function happeningOf(trigger: z.output<typeof triggerShape>): Happening | undefined {
  const { type, comment, post, commentId, postId, action, source, targetPost } = trigger;
  // A post that a filter held joins the subreddit only when it is approved.
  if (type === "ModAction") return { kind: "moderated", id: action === "approvelink" ? targetPost?.id : undefined };
  // A comment's trigger names its post too.
  const id = type.includes("Comment") ? (comment?.id ?? commentId) : (post?.id ?? postId);
  if (!id) return undefined;
  if (/Create$|^Automoderator/.test(type)) return { kind: "created", id };
  if (/^(Post|Comment)Update$/.test(type)) return { kind: "edited", id };
  return { kind: type.endsWith("Delete") && BY_AUTHOR.includes(source) ? "deleted" : "changed", id };
}
