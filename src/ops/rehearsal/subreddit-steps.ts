import { MAIL_FOLDERS } from "../../reddit/modmail.ts";
import { entriesOf, FIRST_PAGE, given, NOW, NotTried, type Step, shown, Unexpected } from "./stage.ts";

export const WIKI_PAGE = "modroom-rehearsal";

export const SUBREDDIT_STEPS: readonly Step[] = [
  {
    name: "Look up the subreddit",
    run: (stage) => shown(stage, async () => (await stage.reddit.subredditFacts([stage.subreddit], NOW))[0]),
  },
  // These two are only read: Reddit lists no edit of a fresh item, and its search takes minutes to find one.
  { name: "Read the list of edits", run: ({ reddit, subreddit }) => entriesOf(reddit.edited([subreddit], FIRST_PAGE)) },
  {
    name: "Search for posts",
    run: ({ reddit }) => entriesOf(reddit.posts.find({ title: "Modroom rehearsal" }, FIRST_PAGE)),
  },
  {
    name: "Follow a share link",
    needs: "share links",
    run: () => Promise.reject(new NotTried("only Reddit's own apps make such links")),
  },
  { name: "List removal reasons", run: ({ reddit, subreddit }) => reddit.removalReasons.list(subreddit, NOW) },
  {
    name: "List post flairs",
    permissions: ["flair"],
    run: ({ reddit, subreddit }) => reddit.flair.postTemplates(subreddit, NOW),
  },
  {
    name: "Write, hide and read a wiki page",
    permissions: ["wiki"],
    async run(stage) {
      const { reddit, subreddit, mark } = stage;
      const text = `Written by modroom doctor --rehearse. ${mark}`;
      const previous = (await reddit.wiki.read(subreddit, WIKI_PAGE, NOW))?.revisionId;
      const outcome = await reddit.wiki.write({ subreddit, page: WIKI_PAGE, text, reason: "Rehearsal", previous }, NOW);
      if (outcome === "conflict") throw new Unexpected("Reddit saw a conflict where there was none");
      await reddit.wiki.restrictToModerators(subreddit, WIKI_PAGE, NOW);
      await shown(stage, async () => (await reddit.wiki.read(subreddit, WIKI_PAGE, NOW))?.text.includes(mark));
    },
  },
  {
    name: "Have an outdated wiki edit refused",
    needs: "wiki conflicts",
    permissions: ["wiki"],
    async run({ reddit, subreddit, mark }) {
      const page = given(await reddit.wiki.read(subreddit, WIKI_PAGE, NOW), "there is no wiki page");
      const edit = { subreddit, page: WIKI_PAGE, reason: "Rehearsal", previous: page.revisionId };
      await reddit.wiki.write({ ...edit, text: `The rehearsal ${mark} is over.` }, NOW);
      if ((await reddit.wiki.write({ ...edit, text: `Reddit should refuse ${mark}.` }, NOW)) !== "conflict")
        throw new Unexpected("Reddit let it overwrite a later edit");
    },
  },
  {
    name: "Start a moderators' discussion",
    permissions: ["mail"],
    async run({ reddit, subreddit, mark, made }) {
      const message = { to: `r/${subreddit}`, subject: `Modroom rehearsal ${mark}`, text: "This needs no answer." };
      made.discussionId = (await reddit.modmail.start({ subreddit, ...message }, NOW)).id;
    },
  },
  {
    name: "Answer it and read it",
    permissions: ["mail"],
    async run(stage) {
      const { modmail } = stage.reddit;
      const conversationId = given(stage.made.discussionId, "there is no discussion");
      await modmail.reply({ conversationId, text: "Nor does this.", private: true }, NOW);
      await shown(stage, async () => (await modmail.read(conversationId, NOW)).messages.length > 1);
    },
  },
  {
    name: "List every modmail folder",
    permissions: ["mail"],
    async run(stage) {
      const list = (folder: (typeof MAIL_FOLDERS)[number]): Promise<{ id: string }[]> =>
        entriesOf(stage.reddit.modmail.list([stage.subreddit], folder, FIRST_PAGE));
      for (const folder of MAIL_FOLDERS) await list(folder);
      const wanted = stage.made.discussionId;
      if (wanted) await shown(stage, async () => (await list("internal")).some(({ id }) => id === wanted));
    },
  },
];
