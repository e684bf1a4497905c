import type { ActionRequest } from "../../pipeline/cases/events.ts";
import { REPORT_LENGTH } from "../../reddit/reddit.ts";
import { escapeLine } from "../../text/reddit-markdown.ts";
import type { Explanation, Task } from "./state.ts";
import { commentText, messageText, plainText, subjectText, type TemplateValues } from "./templates.ts";

/** A task as the outbox takes it, with the texts in force now. Undefined if its text has been turned off. */
export function requestFor(task: Task, state: Explanation, facts: TemplateValues): ActionRequest | undefined {
  const { settings, post } = facts;
  const commentId = state.comment?.id ?? "";
  const conversationId = state.conversation?.id ?? "";
  switch (task.type) {
    case "remove":
      return { type: "remove" };
    case "restore":
    case "approve":
      return { type: "approve" };
    case "report":
      return { type: "report", reason: plainText(settings.reportReason, facts, REPORT_LENGTH) };
    case "comment": {
      // A new header is not worth wiping the explanation out of the comment.
      if (state.textErased) return undefined;
      const body = (state.text !== undefined && settings.acceptedComment) || settings.pendingComment;
      const text = commentText([state.header ? settings[state.header] : "", body], facts, state.text);
      if (!text) return undefined;
      // Only its author can edit a comment. The explanation is worth a new one, and a header is not.
      if (facts.commentIsFormerBots) return state.header ? undefined : { type: "comment", text };
      return state.comment ? { type: "edit", commentId, text } : { type: "comment", text };
    }
    case "pin":
      return { type: "pin", commentId };
    case "lock":
      return { type: "lock", commentId };
    case "ask":
      return {
        type: "modmail",
        to: post.author ?? "",
        subject: subjectText(facts),
        text: messageText(settings.messageBody, facts),
      };
    case "answer": {
      const accepted = task.template === "acceptedMessage";
      const extra = {
        replyLength: task.replyLength?.toString(),
        commentUrl: accepted ? (state.comment?.url ?? post.permalink) : undefined,
      };
      const text = messageText(settings[task.template], facts, extra);
      return text ? { type: "mail-reply", conversationId, text, private: false } : undefined;
    }
    case "note":
      return { type: "mail-reply", conversationId, text: escapeLine(task.text), private: true };
    case "archive":
      return { type: "archive", conversationId };
  }
}
