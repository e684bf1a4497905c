import type { Button } from "../../src/chat/card.ts";
import { authorReport } from "../../src/features/score/author-report.ts";
import { addModNote } from "../../src/pipeline/actions/mod-notes.ts";
import { actOnUser } from "../../src/pipeline/actions/on-user.ts";
import { banDialog, submitBan } from "../../src/pipeline/cards/buttons/ban.ts";
import { noteDialog, noteIn } from "../../src/pipeline/cards/buttons/modnote.ts";
import type { ButtonHandler } from "../../src/pipeline/feature.ts";
import { MUTE_DAYS } from "../../src/reddit/people.ts";
import { isRefusal, RedditError } from "../../src/reddit/reddit-error.ts";
import { orElse, type Person } from "./person.ts";

// These stand only on private replies and have no case behind them, so their ids hold the subreddit and the user.

interface Target {
  subreddit: string;
  user: string;
}

function targetOf(argument: string): Target {
  const [subreddit = "", user = ""] = argument.split(":");
  return { subreddit, user };
}

const noteButton: ButtonHandler = {
  name: "user-note",
  kind: "asks",
  open: async (argument) => noteDialog(targetOf(argument).user),
  submit: (argument, values, { store, moderator }) =>
    addModNote(store, { ...targetOf(argument), ...noteIn(values) }, moderator),
};

const banButton: ButtonHandler = {
  name: "user-ban",
  kind: "asks",
  open: async (argument) => banDialog({ ...targetOf(argument), untouched: "anything" }),
  submit(argument, values, { store, moderator: by }) {
    const { subreddit, user } = targetOf(argument);
    return submitBan(values, (ban) => actOnUser(store, { request: { type: "ban", user, ...ban }, subreddit, by }));
  },
};

const figuresButton: ButtonHandler = {
  name: "user-figures",
  kind: "replies",
  click(argument, context) {
    const { subreddit, user } = targetOf(argument);
    return authorReport(context, user, subreddit);
  },
};

/** A question, and the button that answers it with yes. */
function askingFirst(type: "mute" | "unban", question: (target: Target) => string): [ButtonHandler, ButtonHandler] {
  const confirm: ButtonHandler = {
    name: `user-confirm-${type}`,
    kind: "replies",
    async click(argument, { store, moderator: by }) {
      const { subreddit, user } = targetOf(argument);
      return (await actOnUser(store, { request: { type, user }, subreddit, by })).card;
    },
  };
  const ask: ButtonHandler = {
    name: `user-${type}`,
    kind: "replies",
    click: async (argument) => ({
      body: [[question(targetOf(argument))]],
      buttons: [{ id: `${confirm.name}:${argument}`, label: `Yes, ${type}`, style: "danger" }],
    }),
  };
  return [ask, confirm];
}

const [muteButton, confirmMute] = askingFirst(
  "mute",
  ({ user, subreddit }) =>
    `Mute u/${user}? They cannot write to r/${subreddit}'s modmail for ${MUTE_DAYS} days, and Reddit tells them so. They can still post and comment.`,
);
const [unbanButton, confirmUnban] = askingFirst(
  "unban",
  ({ user, subreddit }) =>
    `Unban u/${user}? They can then post in r/${subreddit} again. A mod note will say that you did it.`,
);

export const userButtons: readonly ButtonHandler[] = [
  noteButton,
  banButton,
  figuresButton,
  muteButton,
  confirmMute,
  unbanButton,
  confirmUnban,
];

/** Only those that can do something. Where Reddit has not said how things stand, the outbox will look. */
export function buttonsFor({ name, subreddit, isModerator, ban, muted }: Person): Button[] {
  const permitted = !isRefusal(ban);
  const restrictable = permitted && !isModerator;
  const offered: [ButtonHandler, string, boolean][] = [
    [noteButton, "Modnote", permitted],
    [banButton, "Ban", restrictable && orElse(ban, undefined)?.daysLeft !== null],
    [unbanButton, "Unban", restrictable && (ban instanceof RedditError || ban !== undefined)],
    [muteButton, "Mute", restrictable && muted !== true],
    [figuresButton, "Figures", true],
  ];
  return offered.flatMap(([button, label, shown]) =>
    shown ? { id: `${button.name}:${subreddit}:${name}`, label } : [],
  );
}
