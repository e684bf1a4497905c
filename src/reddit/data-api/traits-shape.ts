import { z } from "zod";
import { flag, lenientArray, nonEmptyText, orNull, text } from "../fields.ts";
import type { ItemTraits } from "../traits.ts";
import { pictureFields, pictureIn } from "./picture-shape.ts";

export const userReports = lenientArray(
  z.tuple([nonEmptyText, z.int().min(0).max(1e6)], z.unknown()).transform(([reason, count]) => ({ reason, count })),
)
  .default([])
  .catch([]);

const modReports = lenientArray(
  z.tuple([nonEmptyText, text], z.unknown()).transform(([reason, moderator]) => ({ reason, count: 1, moderator })),
)
  .default([])
  .catch([]);

const embed = z
  .object({ oembed: z.object({ provider_name: nonEmptyText, author_name: nonEmptyText, author_url: nonEmptyText }) })
  .transform(({ oembed }) => ({
    provider: oembed.provider_name,
    author: oembed.author_name,
    authorUrl: oembed.author_url,
  }));

export const traitFields = pictureFields.extend({
  over_18: flag,
  spoiler: flag,
  pinned: flag,
  stickied: flag,
  distinguished: nonEmptyText,
  spam: flag,
  is_self: flag,
  is_reddit_media_domain: flag,
  is_gallery: flag,
  is_video: flag,
  domain: nonEmptyText,
  secure_media: orNull(embed),
  media: orNull(embed),
  link_flair_css_class: nonEmptyText,
  link_flair_background_color: nonEmptyText,
  author_flair_text: nonEmptyText,
  author_flair_css_class: nonEmptyText,
  author_flair_template_id: nonEmptyText,
  author_flair_background_color: nonEmptyText,
  removed_by_category: nonEmptyText,
  user_reports: userReports,
  mod_reports: modReports,
  mod_reports_dismissed: modReports,
});

export function traitsOf(data: z.output<typeof traitFields>): ItemTraits {
  const picture = pictureIn(data);
  return {
    nsfw: data.over_18,
    spoiler: data.spoiler,
    pinned: data.pinned,
    stickied: data.stickied,
    distinguished: data.distinguished !== null,
    spam: data.spam,
    isSelf: data.is_self,
    redditMedia: data.is_reddit_media_domain || data.is_gallery || data.is_video,
    domain: data.domain,
    media: data.secure_media ?? data.media,
    flairCss: data.link_flair_css_class,
    flairColor: data.link_flair_background_color,
    authorFlair: {
      text: data.author_flair_text,
      css: data.author_flair_css_class,
      templateId: data.author_flair_template_id,
      color: data.author_flair_background_color,
    },
    filtered: data.removed_by_category === "automod_filtered",
    ...(data.removed_by_category === "moderator" && { removedInPublic: true }),
    reports: [...data.user_reports, ...data.mod_reports],
    ...(data.mod_reports_dismissed.length > 0 && { dismissedReports: data.mod_reports_dismissed }),
    ...(picture && { picture }),
  };
}
