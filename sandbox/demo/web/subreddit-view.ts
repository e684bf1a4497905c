import type { Comment, Conversation, Post, Thing } from "../../reddit/model.ts";
import { picturesOf } from "../../reddit/pictures.ts";
import { Timeline } from "../../reddit/timeline.ts";
import type { Stage } from "../stage.ts";
import type { ConversationView, ItemView, Mark, PostView, SubredditView } from "./protocol.ts";

const MOST_ENTRIES = 30;

/** The subreddit as a moderator sees it, with whatever was last active on top. */
export function viewSubreddit(stage: Stage): SubredditView {
  const { subreddit, reddit } = stage;
  const threads = new Map<Post, Comment[]>();
  for (const thing of Timeline.newestFirst([subreddit.posts, subreddit.comments])) {
    const post = thing.kind === "t3" ? thing : thing.post;
    const comments = threads.get(post) ?? [];
    if (thing.kind === "t1") comments.unshift(thing);
    threads.set(post, comments);
  }
  return {
    name: subreddit.name,
    posts: [...threads].slice(0, MOST_ENTRIES).map(([post, comments]) => viewPost(post, comments, reddit.site.botName)),
    modmail: reddit.site.conversations
      .slice(-MOST_ENTRIES)
      .reverse()
      .flatMap((conversation) => viewConversation(conversation, reddit.site.botName)),
    log: viewLog(stage),
  };
}

function viewPost(post: Post, comments: Comment[], botName: string): PostView {
  const { title, locked, url, body } = post;
  const hasPicture = picturesOf(post) !== undefined;
  return {
    ...viewItem(post, botName),
    body: hasPicture ? body : (url ?? body),
    title,
    locked,
    hasPicture,
    comments: comments.map((comment) => viewItem(comment, botName)),
  };
}

function viewItem(thing: Thing, botName: string): ItemView {
  const { fullname, author, body, removedBy } = thing;
  const byBot = author === botName;
  return { fullname, link: linkTo(thing), author, byBot, body, removed: removedBy !== null, marks: marksOf(thing) };
}

function linkTo({ permalink }: Thing): string {
  return `https://www.reddit.com${permalink}`;
}

function marksOf(thing: Thing): Mark[] {
  const { removedBy, removedAsSpam, approvedBy, modReports, userReports, stickied, locked } = thing;
  const marks = (tone: Mark["tone"], ...texts: (string | false | null | undefined)[]): Mark[] =>
    texts.flatMap((text) => (text ? [{ tone, text }] : []));
  return [
    ...marks("neutral", thing.kind === "t3" && thing.flair?.text, stickied && "Pinned", locked && "Locked"),
    ...marks("removed", removedBy && `Removed${removedAsSpam ? " as spam" : ""} by u/${removedBy}`),
    ...marks("approved", !removedBy && approvedBy && `Approved by u/${approvedBy}`),
    ...marks("attention", ...modReports.map(([reason, by]) => `Reported by u/${by}: ${reason}`)),
    ...marks("attention", ...userReports.map(([reason, count]) => `Reported (${count}): ${reason}`)),
  ];
}

function viewConversation({ id, subject, participant, messages }: Conversation, botName: string): ConversationView[] {
  const shown = messages.map(({ id, author, body, isInternal }) => ({
    id,
    author,
    byBot: author === botName,
    body,
    internal: isInternal,
  }));
  return participant === null ? [] : [{ id, subject, participant, messages: shown }];
}

const DEEDS: Record<string, string> = {
  removecomment: "Removed a comment by",
  removelink: "Removed a post by",
  spamcomment: "Marked as spam a comment by",
  spamlink: "Marked as spam a post by",
  approvecomment: "Approved a comment by",
  approvelink: "Approved a post by",
  lock: "Locked an item by",
  unlock: "Unlocked an item by",
  sticky: "Pinned a comment by",
  distinguish: "Distinguished a comment by",
  editflair: "Changed a flair of",
  ignorereports: "Ignored the reports on an item by",
  unignorereports: "Stopped ignoring the reports on an item by",
  banuser: "Banned",
};

/** What the bot's account has done. Reddit keeps mod notes apart from its log. */
function viewLog({ subreddit, reddit: { site } }: Stage): SubredditView["log"] {
  const entries = [
    ...Timeline.newestFirst([subreddit.log], ({ moderator }) => moderator === site.botName, MOST_ENTRIES),
  ];
  return [
    ...entries.map(({ at, action, targetAuthor, targetFullname }) => ({
      at: +at,
      text: `${DEEDS[action] ?? `${action}:`} ${targetAuthor ? `u/${targetAuthor}` : `r/${subreddit.name}`}`,
      link: targetFullname?.match(/^t[13]_/) ? linkTo(site.thing(targetFullname)) : undefined,
    })),
    ...site.modNotes.map(({ createdAt, user, note }) => ({ at: +createdAt, text: `Noted on u/${user}: ${note}` })),
  ]
    .sort((a, b) => b.at - a.at)
    .slice(0, MOST_ENTRIES);
}
