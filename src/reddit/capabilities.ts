/** What a route to Reddit may lack, and what a moderator then notices. The Data API lacks none of it. */
export const WITHOUT = {
  "upvote shares": "A pile-on is told by a stricter test of its comments and score, and rules cannot test upvoteRatio.",
  "a comment listing":
    "Comments come by triggers, which Reddit may drop. They are made up for in recent and active posts only.",
  "share links": "A link with /s/ in it cannot be followed. Open it, and send the address that it leads to.",
  "report counts": "With several reasons, only the total is known, and dismissed reports are not shown.",
  "names of earlier moderators": "A comment's remover and any approver are named only as far back as the mod log goes.",
  "spam-filtered comments":
    "Only the mod queue shows that Reddit's own filter holds a comment, and not once the comment has a report.",
  "details of mod actions": "Rules can count a user's notes and actions by type, but not by their details.",
  "profile pins": "Rules cannot test whether a post is pinned to its author's profile.",
  "account batches": "While requests are short, young accounts' histories do not go first.",
  "wiki conflicts": "A Toolbox note could overwrite a moderator's, so none is written unless toolboxWrites is on.",
  "other subreddits": "Wiki pages are read, and posts made, only where the app is installed.",
  "text in link posts": "A link post that a rule makes has no text.",
} as const;

export type Capability = keyof typeof WITHOUT;

export function describeLack(capability: Capability): string {
  return `The connector lacks ${capability}. ${WITHOUT[capability]}`;
}
