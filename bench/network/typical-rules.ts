import type { Rig } from "../rig.ts";

/**
 * Five checks of the kinds that ContextMod's examples show. Two for posts need the author's history, and one for
 * comments their account. None counts repeated comments, since Modroom does that itself.
 */
const TYPICAL_RULES = `
checks:
  - name: Chat invitation
    kind: comment
    rules:
      - kind: regex
        criteria: [{ regex: '/(discord[.]gg|t[.]me|chat[.]whatsapp[.]com)[/][a-z0-9]+/i' }]
    actions: [{ kind: alert }]
  - name: Link from a new account
    kind: comment
    rules:
      - kind: regex
        criteria: [{ regex: '/https?:[/][/]/i' }]
      - kind: author
        include: [{ age: '< 7 days' }]
    actions: [{ kind: alert }]
  - name: Asking for votes
    kind: submission
    rules:
      - kind: regex
        criteria: [{ regex: '/(upvote (this|if)|need karma)/i', testOn: [title] }]
    actions: [{ kind: alert }]
  - name: Self-promotion
    kind: submission
    itemIs: [{ is_self: false }]
    rules:
      - kind: attribution
        criteria: [{ threshold: '> 30%', window: 100, domains: ['AGG:SELF'] }]
    actions: [{ kind: alert }]
  - name: Karma farming
    kind: submission
    rules:
      - kind: recentActivity
        window: 100
        useSubmissionAsReference: false
        thresholds: [{ threshold: '>= 1', subreddits: [FreeKarma4U, FreeKarma4You] }]
    actions: [{ kind: alert }]
`;

/** In every watched subreddit, without the requests that a hundred wiki pages would cost. */
export async function putRulesInForce(rig: Rig): Promise<void> {
  await rig.value(`
    insert into rule_versions (subreddit, number, text, actor, pages, announced)
    select key, 1, $rules$${TYPICAL_RULES}$rules$, '{"kind": "reddit", "name": "a_moderator"}', '{}', true from subreddits`);
}
