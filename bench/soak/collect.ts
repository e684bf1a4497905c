import type { Comment } from "../../sandbox/reddit/model.ts";
import { Timeline } from "../../sandbox/reddit/timeline.ts";
import type { Sandboxes } from "../../sandbox/sandboxes.ts";
import { readUsernotes, usernotesOf } from "../../src/reddit/toolbox-usernotes.ts";
import { explanationBy, type People } from "./people.ts";
import { type Plant, SUBREDDITS } from "./plants.ts";
import type { ExchangeRecord, ItemRecord, Verdict } from "./records.ts";

/** Reads from Reddit's stand-in what became of each plant. `typedNotes` are the moderators' own. */
export function collectItems(
  { reddit: { site, requests }, gateway }: Sandboxes,
  plants: Plant[],
  typedNotes: string[],
): ItemRecord[] {
  const subreddits = SUBREDDITS.map((name) => site.subreddit(name));
  const log = [...Timeline.newestFirst(subreddits.map(({ log }) => log))].reverse();
  const botComments = [...Timeline.newestFirst([site.account(site.botName).history])] as Comment[];
  const usernotes = SUBREDDITS.map((name) => readUsernotes(site.wikiPage(name, "usernotes")?.text ?? ""));
  const served = requests.filter(({ status }) => status === 200);
  const reports = served.filter(({ path }) => path.endsWith("/api/report"));
  // The outbox asks for one item at a time. Longer lists are other readings.
  // The connector also fetches each item that it writes to, and decides nothing by that.
  const looks =
    gateway?.requests.flatMap(({ calls, status, at }) =>
      calls.flatMap(({ operation, input }) =>
        status === 200 && operation === "items" ? { ids: String(Object(input).ids), at } : [],
      ),
    ) ?? served.flatMap(({ path, params, at }) => (path.includes("/api/info") ? { ids: params.id, at } : []));

  return plants.map(({ kind, expected, thing: { fullname: id, author } }) => {
    const comments = botComments.filter(({ parent }) => parent === id);
    const conversations = site.conversations.filter(({ participant }) => participant === author);
    const messages = conversations[0]?.messages ?? [];
    const reply = messages.find((message) => message.author === author);
    const fromBot = messages.filter((message) => message.author === site.botName);
    const notes = fromBot.filter(({ isInternal }) => isInternal).length;
    const [request, appeal] = kind === "appeal" ? [undefined, conversations[0]] : [messages[0], undefined];
    return {
      id,
      kind,
      expected,
      made: {
        comments: comments.length,
        notes: site.modNotes.filter(({ user, note }) => user === author && !typedNotes.includes(note)).length,
        usernotes: usernotes.flatMap((page) => usernotesOf(page, author)).length,
        bans: log.filter(({ action, targetAuthor }) => action === "banuser" && targetAuthor === author).length,
        reports: reports.filter(({ params }) => (params.thing_id ?? params.id) === id).length,
        conversations: conversations.length,
      },
      verdicts: log
        .filter(({ targetFullname, action }) => targetFullname === id && /^(approve|remove|spam)/.test(action))
        .map(
          ({ action, moderator, at }): Verdict => ({
            outcome: action.startsWith("approve") ? "approved" : "removed",
            byBot: moderator === site.botName,
            at: +at,
          }),
        ),
      lookedAt: looks.filter(({ ids }) => ids === id).map(({ at }) => at),
      appeal: appeal && { conversationId: appeal.id, replies: fromBot.length - notes, notes },
      mail: request && {
        askedAt: +request.sentAt,
        repliedAt: reply && +reply.sentAt,
        fromBot: fromBot.map(({ body }) => body),
        explanationShown: comments.some(({ body }) => body.includes(explanationBy(author))),
      },
    };
  });
}

/** Slack's `postEphemeral` names a user but no interaction, so such a reply is traced by the note that it quotes. */
export function collectExchanges(exchanges: People["exchanges"]): ExchangeRecord[] {
  const untied = exchanges.flatMap(({ exchange }) => exchange.replies).filter(({ payload }) => "user" in payload);
  return exchanges.map(({ exchange, note }) => {
    const tied = exchange.replies.filter((reply) => !untied.includes(reply));
    const traced = untied.filter(({ text }) => note && text.includes(note));
    return { replies: [...tied, ...traced].map(({ text }) => text), note };
  });
}
