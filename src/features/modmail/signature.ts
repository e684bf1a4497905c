import { requestAction } from "../../pipeline/cases/request-action.ts";
import type { Action } from "../../pipeline/cases/settle-action.ts";
import { nameOf } from "../../pipeline/cases/wording.ts";
import type { Store } from "../../store/store.ts";
import { escapeLine } from "../../text/reddit-markdown.ts";
import { shorten } from "../../text/shorten.ts";
import type { Reply } from "./thread.ts";

const QUOTED_LENGTH = 60;

/** Reddit shows the bot as the writer of a reply, so a private note says who it was. Only inside `changeCases`. */
export async function requestSignature(
  store: Store,
  { id, request, actor, subreddit, cardId }: Reply<Pick<Action, "id" | "request" | "actor" | "subreddit" | "cardId">>,
): Promise<void> {
  if (request.private) return;
  const start = shorten(request.text.replace(/\s+/g, " "), QUOTED_LENGTH);
  const text = escapeLine(`${nameOf(actor)} wrote the reply “${start}”`);
  const note = { ...request, text, private: true };
  await requestAction(store, {
    request: note,
    by: actor,
    subreddit,
    cardId: cardId ?? undefined,
    afterId: id,
    needsId: id,
  });
}
