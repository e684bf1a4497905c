import { z } from "zod";
import { ADMIN_CATEGORIES, ADMINS, isTakedownNotice, REDDIT_SITE } from "../../text/reddit-site.ts";
import { flag, fullname, optionalText, orNull, text, time } from "../fields.ts";
import { modLogEntryOf } from "../mod-log.ts";
import type { CurrentItem, Moderator, ModLogEntry, SubredditFacts } from "../reddit.ts";
import { traitFields, traitsOf, userReports } from "./traits-shape.ts";

const thing = traitFields.extend({
  name: fullname,
  subreddit: text,
  author: text,
  author_fullname: orNull(z.string().regex(/^t2_[a-z\d]+$/)),
  created_utc: time,
  permalink: z.string().startsWith("/").optional().catch(undefined),
  banned_by: z.union([text, z.boolean()]).nullish(),
  approved_by: text.nullish(),
  approved_at_utc: orNull(time),
  // False on an unedited item, and true on some from before Reddit kept the time.
  edited: z.preprocess((edited) => edited || null, orNull(time)),
  score: z.int32().nullable().catch(null),
  score_hidden: flag,
  hide_score: flag,
  can_mod_post: flag,
  is_submitter: flag,
  locked: flag,
  user_reports_dismissed: userReports,
  link_flair_template_id: optionalText,
  link_flair_text: optionalText,
});

const comment = thing.extend({ body: text, link_id: fullname, parent_id: fullname, link_title: optionalText });

const post = thing.extend({
  title: text,
  selftext: text,
  is_self: z.boolean(),
  upvote_ratio: z.number().min(0).max(1).nullable().catch(null),
  num_comments: z.int32().nullable().catch(null),
  url: optionalText,
  crosspost_parent: optionalText,
});

function removerOf({ banned_by, removed_by_category }: z.output<typeof thing>, body: string): string | null {
  // A comment has no category. Anyone can type the notice, but not have Reddit remove it as well.
  if (ADMIN_CATEGORIES.includes(removed_by_category ?? "") || (banned_by === true && isTakedownNotice(body)))
    return ADMINS;
  return banned_by === true ? "reddit" : banned_by || null;
}

function sharedFields(data: z.output<typeof thing>, body: string, postId: string, commentId = "") {
  const path = data.permalink ?? `/r/${data.subreddit}/comments/${postId.slice(3)}/_/${commentId.slice(3)}`;
  return {
    id: data.name,
    subreddit: data.subreddit,
    author: data.author === "[deleted]" ? null : data.author,
    authorId: data.author === "[deleted]" ? null : data.author_fullname,
    createdAt: data.created_utc,
    permalink: new URL(REDDIT_SITE + path).href,
    postId,
    body,
    editedAt: data.edited,
    removedBy: removerOf(data, body),
    approvedBy: data.approved_by ?? null,
    approvedAt: data.approved_at_utc,
    // Moderators are shown the true score.
    score: (data.score_hidden || data.hide_score) && !data.can_mod_post ? null : data.score,
    flairId: data.link_flair_template_id,
    flairText: data.link_flair_text,
    byOp: data.is_submitter,
    official: data.stickied || data.distinguished !== null,
    locked: data.locked,
    userReports: [...data.user_reports, ...data.user_reports_dismissed].reduce((sum, { count }) => sum + count, 0),
    traits: traitsOf(data),
    reportedBy: data.mod_reports.map(({ moderator }) => moderator),
  };
}

export const itemShape: z.ZodType<CurrentItem> = z
  .discriminatedUnion("kind", [
    z.object({ kind: z.literal("t1"), data: comment }),
    z.object({ kind: z.literal("t3"), data: post }),
  ])
  .transform(({ kind, data }): CurrentItem => {
    // A moderator is shown what is merely removed. Anyone else sees that as "[removed]" by "[deleted]" too.
    const moderating = data.can_mod_post || Boolean(data.banned_by);
    const deletedText = (body: string): boolean =>
      data.author === "[deleted]" && (body === "[deleted]" || (body === "[removed]" && moderating));
    if (kind === "t1") {
      return {
        ...sharedFields(data, data.body, data.link_id, data.name),
        kind: "comment",
        title: data.link_title,
        url: null,
        parentId: data.parent_id,
        crosspostOf: null,
        upvoteShare: null,
        commentCount: null,
        deleted: deletedText(data.body),
      };
    }
    return {
      ...sharedFields(data, data.selftext, data.name),
      kind: "post",
      title: data.title,
      url: data.is_self ? null : data.url,
      parentId: null,
      crosspostOf: data.crosspost_parent,
      upvoteShare: data.upvote_ratio,
      commentCount: data.num_comments,
      deleted: deletedText(data.selftext) || ["deleted", "author"].includes(data.removed_by_category ?? ""),
    };
  });

export const modLogShape: z.ZodType<ModLogEntry> = z
  .object({
    data: z.object({
      id: text,
      action: z.string(),
      mod: text,
      subreddit: text,
      created_utc: time,
      target_fullname: fullname.nullable().catch(null),
      details: optionalText,
      description: optionalText,
    }),
  })
  .transform(({ data: { mod: moderator, created_utc: createdAt, target_fullname: targetId, ...rest } }) =>
    modLogEntryOf({ ...rest, moderator, createdAt, targetId }),
  );

export const accountShape: z.ZodType<{ name: string }> = z.object({ name: z.string() });

export const moderatorsShape: z.ZodType<Moderator[]> = z
  .object({
    data: z.object({ children: z.array(z.object({ name: text, mod_permissions: z.array(text).catch([]) })) }),
  })
  .transform(({ data }) => data.children.map(({ name, mod_permissions }) => ({ name, permissions: mod_permissions })));

export const subredditShape: z.ZodType<SubredditFacts> = z
  .object({ data: z.object({ display_name: text, over18: flag, quarantine: flag }) })
  .transform(({ data }) => ({ name: data.display_name, nsfw: data.over18, quarantined: data.quarantine }));

export const createdCommentShape: z.ZodType<CurrentItem> = z
  .object({ json: z.object({ data: z.object({ things: z.tuple([itemShape]) }) }) })
  .transform(({ json }) => json.data.things[0]);
