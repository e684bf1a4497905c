import type { Flair, Post } from "../model.ts";

type Fields = Record<string, unknown>;

export function authorFlairFields(flair: Flair | null | undefined): Fields {
  return {
    author_flair_text: flair?.text ?? null,
    author_flair_css_class: flair?.css ?? null,
    author_flair_template_id: flair?.id ?? null,
    author_flair_background_color: flair ? (flair.color ?? "") : null,
  };
}

export function postFlairFields({ flair }: Post): Fields {
  return {
    link_flair_text: flair?.text ?? null,
    link_flair_css_class: flair?.css ?? null,
    link_flair_background_color: flair?.color ?? "",
    ...(flair?.id && { link_flair_template_id: flair.id }),
  };
}

/** A gallery does not count as Reddit's media domain, and Reddit's own video has no `oembed`. */
export function mediaFields(post: Post): Fields {
  const domain =
    post.url === null ? `self.${post.subreddit}` : (URL.parse(post.url)?.hostname.replace(/^www\./, "") ?? "");
  const isVideo = domain === "v.redd.it";
  const embed = post.media && {
    type: domain,
    oembed: { provider_name: post.media.provider, author_name: post.media.author, author_url: post.media.authorUrl },
  };
  const media = isVideo ? { reddit_video: { fallback_url: post.url } } : embed;
  return {
    domain,
    media,
    secure_media: media,
    is_video: isVideo,
    is_reddit_media_domain: isVideo || domain === "i.redd.it",
    ...(domain === "reddit.com" && post.url?.includes("/gallery/") && { is_gallery: true }),
  };
}
