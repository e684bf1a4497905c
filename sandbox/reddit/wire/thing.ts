import { ADMINS, AUTOMODERATOR, botMay, botModerates, type Comment, type Post, type Thing } from "../model.ts";
import type { Store } from "../store.ts";
import { authorFlairFields, mediaFields, postFlairFields } from "./appearance.ts";
import { epochSeconds, markdownHtml, WEB_ORIGIN } from "./encoding.ts";
import type { Envelope } from "./listing.ts";
import { pictureFields } from "./pictures.ts";

/** Where an item is read, which changes its fields. */
export type Source = "subreddit" | "profile" | "info";

type Fields = Record<string, unknown>;

/** A post or comment as the bot sees it. */
export function thingJson(store: Store, thing: Thing, source: Source): Envelope {
  const subreddit = store.subreddit(thing.subreddit);
  const isModerator = botModerates(subreddit);
  const isWithheld = thing.removedBy !== null && !isModerator;
  // As `Comment.add_props` in Reddit's archived source: what was removed and then deleted reads as removed.
  const deletedText = thing.removedBy === null ? "[deleted]" : "[removed]";
  const text = thing.deleted ? deletedText : isWithheld ? "[removed]" : thing.body;
  // A withheld comment loses its author too, except on that author's own profile.
  const isAnonymous = isWithheld && thing.kind === "t1" && source !== "profile";
  const author = isAnonymous ? { author: "[deleted]" } : authorFields(store, thing);
  const score = thing.kind === "t1" && thing.scoreHidden && !isModerator ? 1 : thing.score;
  return {
    kind: thing.kind,
    data: {
      id: thing.id,
      name: thing.fullname,
      permalink: thing.permalink,
      subreddit: subreddit.name,
      subreddit_id: `t5_${subreddit.id}`,
      subreddit_name_prefixed: `r/${subreddit.name}`,
      subreddit_type: "public",
      ...author,
      ...authorFlairFields(subreddit.userFlair.get(author.author)),
      created: epochSeconds(thing.createdAt),
      created_utc: epochSeconds(thing.createdAt),
      edited: epochSeconds(thing.editedAt) ?? false,
      score,
      ups: score,
      downs: 0,
      likes: null,
      archived: (thing.kind === "t3" ? thing : thing.post).archived,
      locked: thing.locked,
      stickied: thing.stickied,
      distinguished: thing.distinguished,
      can_mod_post: botMay(subreddit, "posts"),
      removal_reason: null,
      ...(isModerator ? moderatorView(store, thing) : PUBLIC_VIEW),
      ...(thing.kind === "t3" ? postFields(store, thing, text, isModerator) : commentFields(thing, text)),
      ...(thing.kind === "t1" && source !== "info" && linkFields(store, thing.post)),
      ...(!isWithheld && pictureFields(thing)),
      ...thing.patch,
    },
  };
}

function authorFields(store: Store, thing: Thing): { author: string; author_fullname?: string } {
  const account = store.ensureAccount(thing.author);
  if (thing.deleted || account.state === "deleted") return { author: "[deleted]" };
  return { author: account.name, author_fullname: `t2_${account.id}` };
}

const PUBLIC_VIEW: Fields = {
  banned_by: null,
  banned_at_utc: null,
  approved_by: null,
  approved_at_utc: null,
  mod_note: null,
  mod_reason_title: null,
  mod_reason_by: null,
  num_reports: null,
  report_reasons: null,
  mod_reports: [],
  user_reports: [],
};

function moderatorView(store: Store, thing: Thing): Fields {
  // `removed` and `spam` stay false when AutoModerator or the spam filter did the removing.
  const removedByPerson = typeof thing.removedBy === "string" && thing.removedBy !== AUTOMODERATOR;
  return {
    banned_by: thing.removedBy,
    banned_at_utc: epochSeconds(thing.removedAt),
    ...(thing.removedBy !== null && { ban_note: banNote(thing) }),
    removed: removedByPerson && !thing.removedAsSpam,
    spam: removedByPerson && thing.removedAsSpam,
    approved: thing.approvedBy !== null,
    approved_by: thing.approvedBy,
    approved_at_utc: epochSeconds(thing.approvedAt),
    mod_note: thing.removalNote,
    mod_reason_title: thing.removalReason?.title ?? null,
    mod_reason_by: thing.removalReason || thing.removalNote ? store.bot.name : null,
    ignore_reports: thing.ignoresReports,
    num_reports: thing.userReports.reduce((sum, [, count]) => sum + count, thing.modReports.length),
    report_reasons: [],
    mod_reports: thing.modReports,
    user_reports: thing.userReports,
    ...(thing.dismissed.modReports.length > 0 && { mod_reports_dismissed: thing.dismissed.modReports }),
    ...(thing.dismissed.userReports.length > 0 && { user_reports_dismissed: thing.dismissed.userReports }),
  };
}

function banNote(thing: Thing): string | null {
  if (thing.removedBy === true) return thing.kind === "t3" ? "reinforce spam" : null;
  return thing.removedAsSpam ? "spam" : "remove not spam";
}

function postFields(store: Store, post: Post, text: string, isModerator: boolean): Fields {
  return {
    title: post.title,
    selftext: text,
    selftext_html: text === "" ? null : markdownHtml(text),
    is_self: post.url === null,
    url: post.url ?? `${WEB_ORIGIN}${post.permalink}`,
    ...(post.url !== null && { url_overridden_by_dest: post.url }),
    ...mediaFields(post),
    thumbnail: post.url === null ? "self" : "default",
    ...warningFields(store, post),
    spoiler: post.spoiler,
    pinned: store.ensureAccount(post.author).pinned.includes(post),
    hide_score: post.scoreHidden,
    upvote_ratio: post.upvoteRatio,
    num_comments: post.commentCount,
    ...postFlairFields(post),
    removed_by: isModerator && typeof post.removedBy === "string" ? post.removedBy : null,
    removed_by_category: removalCategory(post),
    is_robot_indexable: removalCategory(post) === null,
    ...(post.crosspostOf && {
      crosspost_parent: post.crosspostOf.fullname,
      crosspost_parent_list: [thingJson(store, post.crosspostOf, "info").data],
    }),
  };
}

function removalCategory(post: Post): string | null {
  if (post.deleted) return "deleted";
  if (post.removedBy === null) return null;
  if (post.removedBy === true) return "reddit";
  if (post.filtered) return "automod_filtered";
  return post.removedBy === ADMINS ? "anti_evil_ops" : "moderator";
}

function commentFields(comment: Comment, text: string): Fields {
  return {
    body: text,
    body_html: markdownHtml(text),
    link_id: comment.post.fullname,
    parent_id: comment.parent,
    is_submitter: !comment.deleted && comment.author === comment.post.author,
    replies: "",
    score_hidden: comment.scoreHidden,
    controversiality: 0,
    collapsed: false,
  };
}

function linkFields(store: Store, post: Post): Fields {
  return {
    link_title: post.title,
    link_author: authorFields(store, post).author,
    link_permalink: `${WEB_ORIGIN}${post.permalink}`,
    link_url: post.url ?? `${WEB_ORIGIN}${post.permalink}`,
    num_comments: post.commentCount,
    ...warningFields(store, post),
  };
}

function warningFields(store: Store, post: Post): Fields {
  const { nsfw, quarantined } = store.subreddit(post.subreddit);
  return { over_18: post.nsfw || nsfw, quarantine: quarantined };
}
