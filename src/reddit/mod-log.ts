import type { ModLogEntry } from "./reddit.ts";

interface LoggedAction extends Pick<ModLogEntry, "id" | "subreddit" | "moderator" | "createdAt"> {
  /** Reddit's own word, such as `removelink`. */
  action: string;
  targetId: string | null;
  details: string | null;
  description: string | null;
}

const VERDICT = /^(approve|remove|spam)(link|comment)$/;
const TEAM_CHANGES = new Set(["acceptmoderatorinvite", "addmoderator", "removemoderator", "setpermissions"]);

export function modLogEntryOf({ action, targetId, details, description, ...entry }: LoggedAction): ModLogEntry {
  const verb = VERDICT.exec(action)?.[1];
  if (verb === "approve" && targetId) return { ...entry, kind: "approved", itemId: targetId };
  if (verb && targetId) {
    const reason = loggedReason(details, description);
    return { ...entry, kind: "removed", itemId: targetId, ...(reason && { reason }) };
  }
  if ((action === "lock" || action === "unlock") && targetId) return { ...entry, kind: `${action}ed`, targetId };
  if (action === "wikirevise") return { ...entry, kind: "wiki-revised" };
  return { ...entry, kind: TEAM_CHANGES.has(action) ? "team-changed" : "other" };
}

/** What Reddit itself logs for any removal. */
const ROUTINE_DETAILS = ["remove", "spam", "confirm_spam"];

/** AutoModerator's reason is in a log entry's `details`. Reddit's filters put their name there, and explain in `description`. */
function loggedReason(details?: string | null, description?: string | null): string | undefined {
  const parts = [details, description].map((part) => part?.trim() ?? "");
  return [...new Set(parts)].filter((part) => part && !ROUTINE_DETAILS.includes(part)).join(": ") || undefined;
}
