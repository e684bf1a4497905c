import { setTimeout as sleep } from "node:timers/promises";
import { isCardId, NO_RECORD } from "../cases/clicks.ts";
import { isUnderWay } from "../channel/queue.ts";
import { entryBehind, entryPage, listPage, nextPage, QUEUE_BUTTONS } from "../channel/queue-pages.ts";
import type { ButtonHandler } from "../chat/command.ts";
import { InputError } from "../input/input-error.ts";

/** Reddit usually answers well within this. After it, the page says that the action is under way. */
const RESULT_PATIENCE_MS = 3000;
const LOOK_EVERY_MS = 100;

export const queueButtons: ButtonHandler[] = [
  { name: QUEUE_BUTTONS.open, kind: "replies", click: (argument, { store }) => listPage(store.db, split(argument)[0]) },
  turning(QUEUE_BUTTONS.list, listPage),
  turning(QUEUE_BUTTONS.show, entryPage),
  turning(QUEUE_BUTTONS.next, nextPage),
  {
    name: QUEUE_BUTTONS.act,
    kind: "turns",
    async turn(argument, { store: { db }, moderator }, others) {
      const [subreddit, buttonId] = split(argument);
      const id = entryId(entryBehind(buttonId));
      const refusal = await others.click(buttonId, moderator);
      const giveUpAt = Date.now() + RESULT_PATIENCE_MS;
      while (Date.now() < giveUpAt && (await isUnderWay(db, id))) await sleep(LOOK_EVERY_MS);
      return entryPage(db, subreddit, id, others, refusal && "body" in refusal ? refusal.body : []);
    },
  },
];

function turning(name: string, page: typeof nextPage): ButtonHandler {
  return {
    name,
    kind: "turns",
    turn(argument, { store }, others) {
      const [subreddit, id] = split(argument);
      return page(store.db, subreddit, entryId(id), others);
    },
  };
}

function split(argument: string): [subreddit: string, rest: string] {
  const [subreddit = "", ...rest] = argument.split(":");
  return [subreddit, rest.join(":")];
}

function entryId(text: string): string {
  if (!isCardId(text)) throw new InputError(NO_RECORD);
  return text;
}
