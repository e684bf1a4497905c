import type { Permission } from "../../store/subreddits/roster.ts";
import {
  given,
  itemShows,
  NOW,
  NotTried,
  postOf,
  type Stage,
  type Step,
  shown,
  Unexpected,
  undoably,
} from "./stage.ts";

/** Reddit lets nobody ban or mute a moderator, so the bot cannot stand in. */
const testAccountOf = ({ testAccount }: Stage): string => given(testAccount, "it needs a test account");
const noteOf = ({ mark }: Stage): string => `Modroom rehearsal ${mark}`;

/** A state of a user's that is set and then lifted. One that they have already is left alone. */
interface Standing {
  names: [set: string, lift: string];
  permissions?: Permission[];
  who(stage: Stage): string;
  holds(stage: Stage, user: string): Promise<boolean>;
  set(stage: Stage, user: string): Promise<void>;
  lift(stage: Stage, user: string): Promise<void>;
}

function setAndLift({ names: [name, lifting], permissions, who, holds, set, lift }: Standing): Step {
  return {
    name,
    permissions,
    async run(stage) {
      const user = who(stage);
      if (await holds(stage, user)) throw new NotTried("that would replace what the team has set");
      await undoably(stage, () => set(stage, user), {
        name: lifting,
        byHand: `${lifting}: u/${user} in r/${stage.subreddit}`,
        async run(stage) {
          await lift(stage, user);
          await shown(stage, async () => !(await holds(stage, user)));
        },
      });
      await shown(stage, () => holds(stage, user));
    },
  };
}

export const PEOPLE_STEPS: readonly Step[] = [
  {
    name: "Look up the bot's account",
    async run({ reddit, bot }) {
      const account = await reddit.people.account(bot, NOW);
      if (typeof account === "string") throw new Unexpected(`Reddit says that it is ${account}`);
    },
  },
  {
    name: "Look it up by its id",
    needs: "account batches",
    async run(stage) {
      const post = await itemShows(stage, postOf(stage), () => true);
      const id = given(post.authorId ?? undefined, "the post names no account id");
      await shown(stage, async () => (await stage.reddit.people.accounts([id], NOW))[0]);
    },
  },
  {
    name: "Add a mod note to the bot",
    async run(stage) {
      const { reddit, subreddit, bot } = stage;
      await reddit.addNote({ subreddit, user: bot, text: noteOf(stage) }, NOW);
      await shown(stage, async () =>
        (await reddit.notes(subreddit, bot, NOW)).some(({ text }) => text === noteOf(stage)),
      );
    },
  },
  { name: "Read the bot's record", run: ({ reddit, subreddit, bot }) => reddit.people.record(subreddit, bot, NOW) },
  {
    name: "Read its latest note",
    run: ({ reddit, subreddit, bot }) => reddit.people.latestNotes([{ subreddit, user: bot }], NOW),
  },
  { name: "Read the list of bans", run: ({ reddit, subreddit, bot }) => reddit.people.banOf(subreddit, bot, NOW) },
  {
    name: "Read the list of mutes",
    permissions: ["mail"],
    run: ({ reddit, subreddit, bot }) => reddit.people.isMuted(subreddit, bot, NOW),
  },
  setAndLift({
    names: ["Flair the bot", "Clear the bot's flair"],
    permissions: ["flair"],
    who: ({ bot }) => bot,
    async holds(stage) {
      const post = await itemShows(stage, postOf(stage), () => true);
      const { text, css, templateId } = post.traits.authorFlair;
      return Boolean(text || css || templateId);
    },
    set: ({ reddit, subreddit }, user) => reddit.flair.setOnUser({ subreddit, user, text: "Rehearsal" }, NOW),
    lift: ({ reddit, subreddit }, user) => reddit.flair.setOnUser({ subreddit, user }, NOW),
  }),
  setAndLift({
    names: ["Make the bot an approved user", "Take the bot off the approved users"],
    who: ({ bot }) => bot,
    holds: ({ reddit, subreddit }, user) => reddit.people.isApproved(subreddit, user, NOW),
    set: ({ reddit, subreddit }, user) => reddit.people.setApproved(subreddit, user, true, NOW),
    lift: ({ reddit, subreddit }, user) => reddit.people.setApproved(subreddit, user, false, NOW),
  }),
  {
    // A discussion among moderators cannot be archived.
    name: "Send modmail, archive it and unarchive it",
    permissions: ["mail"],
    async run(stage) {
      const { modmail } = stage.reddit;
      const message = { to: testAccountOf(stage), subject: noteOf(stage), text: "This needs no answer." };
      const { id } = await modmail.start({ subreddit: stage.subreddit, ...message }, NOW);
      const archived = (wanted: boolean) => async () =>
        ((await modmail.read(id, NOW)).folder === "archived") === wanted;
      stage.cleanups.push({
        name: "Archive the modmail",
        byHand: `Archive the modmail "${message.subject}" in r/${stage.subreddit}`,
        run: () => modmail.archive(id, NOW),
      });
      await modmail.archive(id, NOW);
      await shown(stage, archived(true));
      await modmail.unarchive(id, NOW);
      await shown(stage, archived(false));
    },
  },
  setAndLift({
    names: ["Mute the test account", "Unmute the test account"],
    permissions: ["mail"],
    who: testAccountOf,
    holds: ({ reddit, subreddit }, user) => reddit.people.isMuted(subreddit, user, NOW),
    set: (stage, user) => stage.reddit.people.mute({ subreddit: stage.subreddit, user, note: noteOf(stage) }, NOW),
    lift: ({ reddit, subreddit }, user) => reddit.people.unmute(subreddit, user, NOW),
  }),
  setAndLift({
    names: ["Ban the test account", "Unban the test account"],
    who: testAccountOf,
    holds: async ({ reddit, subreddit }, user) => (await reddit.people.banOf(subreddit, user, NOW)) !== undefined,
    // The shortest term, in case nothing can lift it.
    set: (stage, user) =>
      stage.reddit.people.ban({ subreddit: stage.subreddit, user, days: 1, note: noteOf(stage) }, NOW),
    lift: ({ reddit, subreddit }, user) => reddit.people.unban(subreddit, user, NOW),
  }),
];
