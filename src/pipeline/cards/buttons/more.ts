import type { Button, Card, Line } from "../../../chat/card.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { RedditError } from "../../../reddit/reddit-error.ts";
import { refreshPostFlairs } from "../../../store/subreddits/post-flairs.ts";
import { refreshReasons } from "../../../store/subreddits/removal-reasons.ts";
import { hasPermission } from "../../../store/subreddits/roster.ts";
import { findWatched } from "../../../store/subreddits/watch-list.ts";
import { describeOutcomes } from "../../actions/await-action.ts";
import { caseBehindButton, decide } from "../../cases/clicks.ts";
import type { Click } from "../../cases/conflicts.ts";
import { isClosed } from "../../cases/state.ts";
import type { ButtonHandler, Context } from "../../feature.ts";
import { caseButtons } from "../case-buttons.ts";
import { copiesOn } from "../case-copies.ts";
import { excerptOf, headingOf } from "../excerpt.ts";
import { surround } from "../surroundings.ts";
import { banButton } from "./ban.ts";
import { refusal } from "./decisions.ts";
import { flairButton, flairButtons } from "./flair.ts";
import { ASK_IGNORE, ignoreReportsButtons } from "./ignore-reports.ts";
import { reasonButton, reasonButtons } from "./reason.ts";

/** In either chat. */
const MOST_BUTTONS = 25;

/** A private menu, so that the card keeps to two rows. */
const menu: ButtonHandler = {
  name: "more",
  kind: "replies",
  async click(caseId, context) {
    const { store, reddit, features } = context;
    const { db } = store;
    const shown = await caseBehindButton(db, caseId);
    const { state } = shown;
    const surrounded = await surround(db, shown.item);
    const { item } = surrounded;
    const { subreddit } = item;
    const granted = (await findWatched(db, subreddit))?.botPermissions ?? null;
    const mayFlair = item.kind === "post" && !state.gone && hasPermission(granted, "flair");
    const trouble = await Promise.all([
      troubleWith("removal reasons", refreshReasons(db, reddit, subreddit)),
      mayFlair ? troubleWith("flairs", refreshPostFlairs(db, reddit, subreddit)) : [],
    ]);

    const undecided = !state.decision && !state.gone;
    const removed = state.decision?.outcome === "removed";
    const button = (name: string, label: string): Button[] => [{ id: `${name}:${caseId}`, label }];
    const asking = [
      ...(undecided ? button("ask-spam", "Remove as spam") : []),
      ...(undecided || (removed && !state.gone) ? await reasonButtons(context, caseId, subreddit, removed) : []),
      ...(undecided && wasReported(item) ? button(ASK_IGNORE, "Approve and ignore reports") : []),
      ...(state.gone ? [] : state.lockedBy ? button("ask-unlock", "Unlock") : button("ask-lock", "Lock")),
      ...(item.author ? button(banButton.name, "Ban") : []),
      ...(mayFlair ? await flairButtons(context, caseId, subreddit) : []),
    ];
    const excerpt = isClosed(state) ? undefined : excerptOf(surrounded);
    const { underMore } = caseButtons(shown, item, await copiesOn(db, shown), excerpt, features);
    const buttons = [...underMore, ...asking].slice(0, MOST_BUTTONS);
    const moved = new Intl.ListFormat("en-GB").format(underMore.map(({ label }) => label));
    const intro = moved
      ? `${moved} had no room on the card. The others ask before they act.`
      : "Each of these asks before it acts.";
    return {
      ...headingOf(item),
      body: [[buttons.length > 0 ? intro : "There is nothing more to do here."], ...trouble.flat()],
      buttons,
    };
  },
};

function wasReported({ userReports, traits }: Item): boolean {
  return userReports > 0 || traits.reports.length > 0 || traits.dismissedReports !== undefined;
}

async function troubleWith(what: string, reading: Promise<void>): Promise<Line[]> {
  try {
    await reading;
    return [];
  } catch (error) {
    if (!(error instanceof RedditError)) throw error;
    return [[`The subreddit's ${what} could not be read: ${error.message}.`]];
  }
}

/** A question, and the button that answers it with yes. */
function confirmed(name: string, click: Click, question: string, yes: string): ButtonHandler[] {
  const ask = async (caseId: string, { store }: Context): Promise<Card> => {
    const { item } = await caseBehindButton(store.db, caseId);
    return {
      ...headingOf(item),
      body: [[question]],
      buttons: [{ id: `confirm-${name}:${caseId}`, label: yes, style: "danger" }],
    };
  };
  return [
    { name: `ask-${name}`, kind: "replies", click: ask },
    {
      name: `confirm-${name}`,
      kind: "replies",
      async click(caseId, { store, moderator }) {
        const { ruling, actionIds } = await decide(store, caseId, click, moderator);
        return refusal(ruling) ?? { body: (await describeOutcomes(store.db, actionIds)).lines };
      },
    },
  ];
}

export const moreButtons: ButtonHandler[] = [
  menu,
  ...confirmed(
    "spam",
    { button: "spam" },
    "Remove it as spam? That also trains Reddit's spam filter.",
    "Yes, remove as spam",
  ),
  ...confirmed(
    "lock",
    { button: "lock", evenIfDecided: true },
    "Lock it? Nobody but moderators can then reply.",
    "Yes, lock it",
  ),
  ...confirmed("unlock", { button: "unlock" }, "Unlock it? Anyone can then reply again.", "Yes, unlock it"),
  ...ignoreReportsButtons,
  flairButton,
  reasonButton,
  banButton,
];
