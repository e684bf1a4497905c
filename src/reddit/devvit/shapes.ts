import { z } from "zod";
import { ADMIN_CATEGORIES, ADMINS, REDDIT_SITE } from "../../text/reddit-site.ts";
import { flag, fullname, lenientArray, nonEmptyText, optionalText, orNull, text } from "../fields.ts";
import { modLogEntryOf } from "../mod-log.ts";
import { type Picture, pictureFrom } from "../pictures.ts";
import type { CurrentItem, ModLogEntry } from "../reddit.ts";
import type { Report } from "../traits.ts";

/** An item as far as the SDK shows it. `fillIn` makes an `Item` of it. */
export interface Sighting {
  id: string;
  /** Without `editedAt` and `approvedBy`, and for a comment without `removedBy`. */
  item: CurrentItem;
  edited: boolean;
  approved: boolean;
  /** A moderator or an app has removed it. Reddit does not set this for AutoModerator or its own filter. */
  removed: boolean;
  removedAt: Date | null;
}

export const date = z.string().pipe(z.coerce.date<string>().min(0).max(1e14));
/** The SDK has 0 for none. */
const seconds = z
  .number()
  .positive()
  .max(1e11)
  .transform((value) => new Date(value * 1000))
  .nullable()
  .catch(null);

const flair = z
  .object({ text: nonEmptyText, cssClass: nonEmptyText, templateId: nonEmptyText, backgroundColor: nonEmptyText })
  .catch({ text: null, cssClass: null, templateId: null, backgroundColor: null });
const count = z.int().min(0).max(1e6).catch(0);

const thing = z.object({
  id: fullname,
  subredditName: text,
  authorName: text,
  authorId: orNull(z.string().regex(/^t2_[a-z\d]+$/)),
  createdAt: date,
  permalink: z.string().startsWith("/"),
  score: orNull(z.int32()),
  edited: flag,
  approved: flag,
  approvedAtUtc: seconds,
  removed: flag,
  spam: flag,
  bannedAtUtc: seconds,
  locked: flag,
  stickied: flag,
  distinguishedBy: nonEmptyText,
  authorFlair: flair,
  userReportReasons: z.array(nonEmptyText).catch([]),
  modReports: lenientArray(z.object({ reason: nonEmptyText, author: text })).catch([]),
});

const comment = thing.extend({
  id: fullname.startsWith("t1_"),
  body: text,
  postId: fullname,
  parentId: fullname,
  numReports: count,
  post: orNull(z.object({ title: text, authorName: text, nsfw: flag })),
});

const post = thing.extend({
  id: fullname.startsWith("t3_"),
  title: text,
  body: text.default(""),
  url: text,
  numberOfComments: orNull(z.int32()),
  numberOfReports: count,
  removedBy: nonEmptyText,
  removedByCategory: nonEmptyText,
  crosspostParentId: nonEmptyText,
  nsfw: flag,
  spoiler: flag,
  flair,
  thumbnail: orNull(z.object({ url: text })),
  gallery: lenientArray(z.object({ url: text })).catch([]),
  secureMedia: orNull(
    z.object({ oembed: z.object({ providerName: nonEmptyText, authorName: nonEmptyText, authorUrl: nonEmptyText }) }),
  ),
});

/** The SDK gives users' reasons and one total. No reason is counted higher than it surely is. */
function reportsOf({ userReportReasons: reasons, modReports }: z.output<typeof thing>, total: number): Report[] {
  const rest = Math.max(0, total - modReports.length - reasons.length);
  const byUsers =
    reasons.length === 1
      ? reasons.map((reason) => ({ reason, count: 1 + rest }))
      : reasons.map((reason) => ({ reason, count: 1 }));
  if (reasons.length > 1 && rest > 0) byUsers.push({ reason: "one of the reasons given", count: rest });
  return [...byUsers, ...modReports.map(({ reason, author }) => ({ reason, count: 1, moderator: author }))];
}

function sightingOf(data: z.output<typeof thing>, totalReports: number): Sighting {
  const { id, authorName, authorFlair, stickied, distinguishedBy, edited, approved } = data;
  const reports = reportsOf(data, totalReports);
  const author = authorName === "[deleted]" ? null : authorName;
  const item: CurrentItem = {
    id,
    kind: "comment",
    subreddit: data.subredditName,
    author,
    authorId: author && data.authorId,
    createdAt: data.createdAt,
    editedAt: null,
    title: null,
    body: "",
    url: null,
    permalink: new URL(REDDIT_SITE + data.permalink).href,
    postId: id,
    parentId: null,
    crosspostOf: null,
    removedBy: null,
    approvedBy: null,
    approvedAt: data.approvedAtUtc,
    deleted: false,
    score: data.score,
    flairId: null,
    flairText: null,
    upvoteShare: null,
    commentCount: null,
    byOp: false,
    official: stickied || distinguishedBy !== null,
    locked: data.locked,
    userReports: reports.reduce((sum, { count, moderator }) => sum + (moderator ? 0 : count), 0),
    reportedBy: data.modReports.map(({ author }) => author),
    traits: {
      nsfw: false,
      spoiler: false,
      pinned: false,
      stickied,
      distinguished: distinguishedBy !== null,
      spam: data.spam,
      isSelf: false,
      redditMedia: false,
      domain: null,
      media: null,
      flairCss: null,
      flairColor: null,
      authorFlair: {
        text: authorFlair.text,
        css: authorFlair.cssClass,
        templateId: authorFlair.templateId,
        color: authorFlair.backgroundColor,
      },
      filtered: false,
      reports,
    },
  };
  return { id, item, edited, approved, removed: data.removed || data.spam, removedAt: data.bannedAtUtc };
}

function commentSighting(data: z.output<typeof comment>): Sighting {
  const { item, ...state } = sightingOf(data, data.numReports);
  const { body, postId, parentId, post } = data;
  const byOp = item.author !== null && item.author === post?.authorName;
  const traits = { ...item.traits, nsfw: post?.nsfw ?? false };
  return { ...state, item: { ...item, body, postId, parentId, title: post?.title ?? null, byOp, traits } };
}

const REDDIT_MEDIA = /^https:\/\/(?:[iv]\.redd\.it\/|www\.reddit\.com\/gallery\/)/;

/** For a post that is no gallery, the SDK's `gallery` holds its preview. */
function pictureIn({ url, gallery, thumbnail, secureMedia }: z.output<typeof post>): Picture | undefined {
  const addresses = gallery.map((image) => image.url);
  if (url.startsWith(`${REDDIT_SITE}/gallery/`)) return pictureFrom("gallery", addresses);
  if (url.startsWith("https://v.redd.it/") || secureMedia)
    return pictureFrom("video", [addresses[0] ?? thumbnail?.url]);
  return url.startsWith("https://i.redd.it/") ? pictureFrom("image", addresses) : undefined;
}

function postSighting(data: z.output<typeof post>): Sighting {
  const { item, ...state } = sightingOf(data, data.numberOfReports);
  const { title, body, flair, removedByCategory: category, secureMedia } = data;
  const address = URL.parse(data.url, REDDIT_SITE);
  // A text post's address is its own page.
  const isSelf = address?.href === item.permalink;
  const byFilter = category === "reddit" && state.removedAt ? "reddit" : null;
  const embed = secureMedia?.oembed;
  const picture = pictureIn(data);
  return {
    ...state,
    item: {
      ...item,
      kind: "post",
      title,
      body,
      url: isSelf ? null : data.url,
      crosspostOf: data.crosspostParentId,
      removedBy: ADMIN_CATEGORIES.includes(category ?? "") ? ADMINS : (data.removedBy ?? byFilter),
      deleted: category === "deleted" || category === "author",
      flairId: flair.templateId,
      flairText: flair.text,
      commentCount: data.numberOfComments,
      traits: {
        ...item.traits,
        nsfw: data.nsfw,
        spoiler: data.spoiler,
        isSelf,
        redditMedia: REDDIT_MEDIA.test(data.url),
        domain: isSelf ? `self.${item.subreddit}` : (address?.hostname.replace(/^www\./, "") ?? null),
        media: embed ? { provider: embed.providerName, author: embed.authorName, authorUrl: embed.authorUrl } : null,
        flairCss: flair.cssClass,
        flairColor: flair.backgroundColor,
        filtered: category === "automod_filtered",
        ...(category === "moderator" && { removedInPublic: true }),
        ...(picture && { picture }),
      },
    },
  };
}

export const sightingShape: z.ZodType<Sighting> = z.union([
  comment.transform(commentSighting),
  post.transform(postSighting),
]);

export const modLogShape: z.ZodType<ModLogEntry> = z
  .object({
    id: text,
    type: z.string(),
    moderatorName: text,
    subredditName: text,
    createdAt: date,
    details: optionalText,
    description: optionalText,
    target: orNull(z.object({ id: fullname })),
  })
  .transform(({ type: action, moderatorName: moderator, subredditName: subreddit, target, ...rest }) =>
    modLogEntryOf({ ...rest, action, moderator, subreddit, targetId: target?.id ?? null }),
  );
