import type { Line } from "../../chat/card.ts";
import type { ChatModerator } from "../../chat/platform.ts";
import type { FlairChoice } from "../../reddit/flair.ts";
import type { NewPost } from "../../reddit/posts.ts";
import type { NoteLabel } from "../../reddit/reddit.ts";
import { isFilter } from "../../text/reddit-site.ts";

// These types are stored as JSON. A field may be added; none may change its meaning without a migration.

export type Actor =
  | ChatModerator
  /** A person, or another team's bot, acting on Reddit itself. */
  | { kind: "reddit"; name: string }
  /** AutoModerator, Reddit's own filters, or an app. What they hold back may still need a person. */
  | { kind: "filter"; name: string }
  /** `fromRemovals`: it acted on the author's earlier removals, so this one must not add to them. */
  | { kind: "check"; name: string; fromRemovals?: true };

export type Outcome = "approved" | "removed";

export type ActionRequest =
  /** A click names the revision of the item that its card showed. */
  | { type: "approve"; revision?: number }
  | { type: "remove"; spam?: boolean }
  /** What moderators see on a removed item. */
  | { type: "reason"; reasonId?: string; note?: string }
  | { type: "report"; reason: string }
  | { type: "note"; user: string; text: string; label?: NoteLabel; unlinked?: boolean }
  /** With `once`, not if the same note is there. With `unlessLatest`, nor if the latest says the same of another item. */
  | {
      type: "usernote";
      user: string;
      noteType: string;
      text: string;
      link: string;
      once: boolean;
      unlessLatest?: boolean;
    }
  | { type: "ban"; user: string; days?: number; reason?: string; note?: string; message?: string }
  | { type: "unban"; user: string }
  | { type: "mute"; user: string; note?: string }
  | ({ type: "flair" } & FlairChoice)
  | ({ type: "userflair"; user: string } & FlairChoice)
  /** The item itself, unless a comment is named. */
  | { type: "lock"; commentId?: string }
  | { type: "unlock" }
  | { type: "ignore-reports" | "unignore-reports" }
  | { type: "comment"; text: string }
  /** A post in the subreddit `in`. Its title is `subject`. */
  | ({ type: "submit"; in: string; subject: string } & Omit<NewPost, "subreddit" | "title">)
  /** On to the subreddit's list of approved users, or off it. */
  | { type: "approve-user" | "unapprove-user"; user: string }
  /** The comment or post that the action before it made. */
  | { type: "mark"; distinguish: boolean; sticky: boolean; lock: boolean }
  | { type: "edit"; commentId: string; text: string }
  | { type: "pin"; commentId: string }
  /** The subject's last word tells it from every other conversation. */
  | { type: "modmail"; to: string; subject: string; text: string }
  /** The same, to anyone but the item's author. */
  | { type: "message"; to: string; subject: string; text: string }
  /** `seen` is the id of the latest message that a moderator had before them. `to` lets `forget` find the text. */
  | { type: "mail-reply"; conversationId: string; text: string; private: boolean; seen?: string; to?: string }
  | { type: "archive" | "unarchive"; conversationId: string; seen?: string };

/** A comment or post, with its `url`, or a conversation. */
export interface Created {
  id: string;
  url?: string;
  internal?: boolean;
}

/** `observed` is what observe-only mode or a pause held back; `skipped` was no longer right to do. */
export type ActionResult =
  | { status: "done"; created?: Created }
  | { status: "observed"; paused?: boolean }
  | { status: "failed" | "skipped"; reason: string };

export type ActionStatus = "pending" | ActionResult["status"];

export interface Finding {
  check: string;
  /** One line, which also starts a mod note. It quotes no user's text. */
  summary: string;
  evidence: Line[];
  /** Evidence that may hold users' text, and is erased with it. */
  quotes?: string[];
  /** Whether it asks for a card. A finding can also just act. */
  alert: boolean;
  noteLabel?: NoteLabel;
  /** It was made on partial data, and did not hold on more. */
  withdrawn?: boolean;
  /** It has come to an end without a moderator, as its summary says. */
  settled?: boolean;
  /** Settled, and leaving nothing to decide even about an item that a filter has removed. */
  lapsed?: boolean;
  /** The names of buttons beyond the usual ones, such as `lock`. Each gets the case's id. */
  buttons?: string[];
  /** Only a warning, such as a pile-on. Its card offers neither Approve nor Remove. */
  advisory?: boolean;
  /** While its card is open, further copies by this author, or by anyone, go onto that card. */
  gathers?: "author" | "anyone";
}

export type CaseEvent =
  | { type: "found"; finding: Finding }
  | { type: "requested"; actionId: string; action: ActionRequest["type"]; by: Actor; onOtherItem?: true }
  | { type: "settled"; actionId: string; result: ActionResult }
  /** The item's latest approval or removal, whoever made it and wherever. `outdated`: it approved an earlier text. */
  | { type: "verdict"; verdictId: string; outcome: Outcome; by: Actor; undo: boolean; outdated?: true }
  /** Its author has changed the words or links since a person last decided. */
  | { type: "rewritten"; revision: number }
  /** These checks have found something new. On a closed case that gets a new card, since nobody would see an edit to the old one. */
  | { type: "raised"; checks: string[]; advisory: boolean; earlierCardId?: string }
  /** It is a copy, and shown on the card of another case. Without `cardId`, it has its own card from now on. */
  | { type: "joined"; cardId?: string }
  /** On Reddit itself. A click on Lock is a `requested` action. */
  | { type: "locked"; by: Actor; logId: string }
  | { type: "dismissed"; by: ChatModerator }
  | { type: "reopened"; by: Actor }
  /** Its author has deleted the item, which leaves nothing to decide. */
  | { type: "gone" };

export function isPerson(actor: Actor): boolean {
  return actor.kind === "chat" || actor.kind === "reddit";
}

export function actorOnReddit(name: string): Actor {
  return { kind: isFilter(name) ? "filter" : "reddit", name };
}

export function outcomeOf(action: ActionRequest["type"]): Outcome | undefined {
  return action === "approve" ? "approved" : action === "remove" ? "removed" : undefined;
}

/** A moderator's action of this kind claims the case, and settles it once it is done. */
export function decides(action: ActionRequest["type"]): boolean {
  return outcomeOf(action) !== undefined || action === "lock" || action === "unlock";
}

/** `rules` of `rules:Self promo`. */
export function groupOf(check: string): string {
  return check.replace(/:.*/s, "");
}
