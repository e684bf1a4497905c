import type { Line } from "../chat/card.ts";
import type { ChatModerator } from "../chat/platform.ts";
import type { NoteLabel } from "../reddit/reddit.ts";

// These types are stored as JSON. A field may be added; none may change its meaning without a migration.

export type Actor =
  | ChatModerator
  /** A person, or another team's bot, acting on Reddit itself. */
  | { kind: "reddit"; name: string }
  /** AutoModerator or Reddit's own filters. What they hold back may still need a person. */
  | { kind: "filter"; name: string }
  | { kind: "check"; name: string };

export type Outcome = "approved" | "removed";

export type ActionRequest =
  | { type: "approve" }
  | { type: "remove" }
  | { type: "report"; reason: string }
  | { type: "note"; user: string; text: string; label?: NoteLabel };

/** `observed` is what observe-only mode held back; `skipped` was no longer right to do. */
export type ActionResult = { status: "done" | "observed" } | { status: "failed" | "skipped"; reason: string };

export type ActionStatus = "pending" | ActionResult["status"];

export interface Finding {
  check: string;
  /** One line, which also starts a mod note. It quotes no user's text. */
  summary: string;
  evidence: Line[];
  /** Whether it asks for a card. A finding can also just act. */
  alert: boolean;
  noteLabel?: NoteLabel;
  /** It was made on partial data, and did not hold on more. */
  withdrawn?: boolean;
}

export type CaseEvent =
  | { type: "found"; finding: Finding }
  | { type: "requested"; actionId: string; action: ActionRequest["type"]; by: Actor }
  | { type: "settled"; actionId: string; result: ActionResult }
  /** The item's latest approval or removal, whoever made it and wherever. */
  | { type: "verdict"; verdictId: string; outcome: Outcome; by: Actor; undo: boolean }
  | { type: "dismissed"; by: ChatModerator }
  | { type: "reopened"; by: ChatModerator };

export function isPerson(actor: Actor): boolean {
  return actor.kind === "chat" || actor.kind === "reddit";
}

export function actorOnReddit(name: string): Actor {
  return { kind: /^(AutoModerator|reddit)$/i.test(name) ? "filter" : "reddit", name };
}

export function outcomeOf(action: ActionRequest["type"]): Outcome | undefined {
  return action === "approve" ? "approved" : action === "remove" ? "removed" : undefined;
}
