import { sameName } from "../../input/names.ts";
import type { Item } from "../../reddit/reddit.ts";
import { REDDIT_SITE } from "../../text/reddit-site.ts";
import {
  type Cleanup,
  commentOf,
  entriesOf,
  FIRST_PAGE,
  itemShows,
  NOW,
  NotTried,
  postOf,
  type Stage,
  type Step,
  shown,
  undoably,
} from "./stage.ts";

const MOST_PINNED = 2;

const textOf = ({ mark }: Stage): string => `Modroom is testing its access, and will delete this in a minute. ${mark}`;

/** For when Reddit has made it without saying which it is. */
async function findOwn(stage: Stage, kind: Item["kind"]): Promise<string> {
  const { reddit, subreddit, bot, mark } = stage;
  const isIt = (item: Item): boolean => item.kind === kind && sameName(item.author, bot) && item.body.includes(mark);
  const listed = async (): Promise<Item[]> =>
    kind === "post" ? (await reddit.newPosts([subreddit], FIRST_PAGE)).entries : [];
  const look = async (): Promise<Item | undefined> =>
    (await listed()).find(isIt) ?? (await reddit.history(bot, FIRST_PAGE)).entries.find(isIt);
  return (await shown(stage, look)).id;
}

function deletion({ bot, mark }: Stage, kind: Item["kind"]): Cleanup {
  return {
    name: `Delete the ${kind}`,
    byHand: `Delete the ${kind} that ends in ${mark}, if it is there: ${REDDIT_SITE}/user/${bot}/`,
    async run(stage) {
      const id = stage.made[`${kind}Id`] ?? (await findOwn(stage, kind));
      await stage.reddit.deleteOwn(id, NOW);
      await shown(stage, async () => (await stage.reddit.current([id], NOW)).every(({ deleted }) => deleted));
    },
  };
}

function onPost(
  name: string,
  write: (stage: Stage, id: string) => Promise<void>,
  shows?: (post: Item) => boolean,
): Step {
  return {
    name,
    async run(stage) {
      await write(stage, postOf(stage));
      if (shows) await itemShows(stage, postOf(stage), shows);
    },
  };
}

function listing(name: string, read: (stage: Stage) => ReturnType<Stage["reddit"]["newPosts"]>, idOf = postOf): Step {
  return {
    name,
    async run(stage) {
      const wanted = idOf(stage);
      await shown(stage, async () => (await entriesOf(read(stage))).some(({ id }) => id === wanted));
    },
  };
}

/** In order: each builds on those before it. */
export const POST_STEPS: readonly Step[] = [
  {
    name: "Make a post",
    async run(stage) {
      const post = { subreddit: stage.subreddit, title: "Modroom rehearsal", text: textOf(stage) };
      const id = await undoably(stage, () => stage.reddit.posts.submit(post, NOW), deletion(stage, "post"));
      stage.made.postId = id ?? (await findOwn(stage, "post"));
    },
  },
  { name: "Read it by its id", run: (stage) => itemShows(stage, postOf(stage), ({ body }) => body === textOf(stage)) },
  // First, since a filter may have caught it.
  onPost(
    "Approve it",
    ({ reddit }, id) => reddit.approve(id, NOW),
    ({ removedBy }) => removedBy === null,
  ),
  listing("Find it among new posts", ({ reddit, subreddit }) => reddit.newPosts([subreddit], FIRST_PAGE)),
  listing("Find it on the bot's profile", ({ reddit, bot }) => reddit.history(bot, FIRST_PAGE)),
  {
    name: "Comment on it",
    async run(stage) {
      const postId = postOf(stage);
      const comment = await undoably(
        stage,
        () => stage.reddit.comment(postId, textOf(stage), NOW),
        deletion(stage, "comment"),
      );
      stage.made.commentId = comment?.id ?? (await findOwn(stage, "comment"));
    },
  },
  {
    ...listing(
      "Find the comment among new comments",
      ({ reddit, subreddit }) => reddit.newComments([subreddit], FIRST_PAGE),
      commentOf,
    ),
    needs: "a comment listing",
  },
  {
    name: "Find it among the post's top comments",
    async run(stage) {
      const wanted = commentOf(stage);
      await shown(stage, async () =>
        (await stage.reddit.posts.topComments(postOf(stage), 10, NOW)).some(({ id }) => id === wanted),
      );
    },
  },
  {
    name: "Edit the comment",
    async run(stage) {
      await stage.reddit.editComment(commentOf(stage), `Edited. ${textOf(stage)}`, NOW);
      await itemShows(stage, commentOf(stage), ({ body }) => body.startsWith("Edited."));
    },
  },
  {
    name: "Distinguish the comment",
    async run(stage) {
      await stage.reddit.distinguishComment(commentOf(stage), NOW);
      await itemShows(stage, commentOf(stage), ({ traits }) => traits.distinguished);
    },
  },
  {
    name: "Pin the comment",
    async run(stage) {
      await stage.reddit.pinComment(commentOf(stage), NOW);
      await itemShows(stage, commentOf(stage), ({ traits }) => traits.stickied);
    },
  },
  {
    name: "Pin the post",
    async run(stage) {
      const id = postOf(stage);
      // A third pin would push one of the team's off, and theirs may be on any page.
      const { entries, next } = await stage.reddit.newPosts([stage.subreddit], FIRST_PAGE);
      if (next || entries.filter(({ traits }) => traits.stickied).length >= MOST_PINNED)
        throw new NotTried("it could displace a pinned post");
      await stage.reddit.posts.pin(id, NOW);
      await itemShows(stage, id, ({ traits }) => traits.stickied);
    },
  },
  {
    ...onPost(
      "Flair the post",
      ({ reddit, subreddit }, postId) => reddit.flair.setOnPost({ subreddit, postId, text: "Rehearsal" }, NOW),
      ({ flairText }) => flairText === "Rehearsal",
    ),
    permissions: ["flair"],
  },
  onPost(
    "Lock the post",
    ({ reddit }, id) => reddit.setLocked(id, true, NOW),
    ({ locked }) => locked,
  ),
  onPost(
    "Unlock the post",
    ({ reddit }, id) => reddit.setLocked(id, false, NOW),
    ({ locked }) => !locked,
  ),
  onPost(
    "Report the post",
    ({ reddit }, id) => reddit.report(id, "Modroom rehearsal", NOW),
    ({ traits }) => traits.reports.length > 0,
  ),
  listing("Find it in the mod queue", ({ reddit, subreddit }) => reddit.modQueue([subreddit], FIRST_PAGE)),
  onPost("Ignore its reports", ({ reddit }, id) => reddit.setReportsIgnored(id, true, NOW)),
  onPost(
    "Remove the post",
    ({ reddit }, id) => reddit.remove(id, NOW),
    ({ removedBy }) => removedBy !== null,
  ),
  onPost("Record a removal reason", ({ reddit }, itemId) =>
    reddit.removalReasons.attach({ itemId, note: "Modroom rehearsal" }, NOW),
  ),
  {
    name: "Find the removal in the mod log",
    async run(stage) {
      const id = postOf(stage);
      await shown(stage, async () => {
        const log = await entriesOf(stage.reddit.modLog([stage.subreddit], FIRST_PAGE));
        return log.some(
          (entry) => entry.kind === "removed" && entry.itemId === id && sameName(entry.moderator, stage.bot),
        );
      });
    },
  },
];
