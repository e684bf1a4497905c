import { botModerates, type Subreddit } from "../model.ts";
import { epochSeconds } from "./encoding.ts";
import type { Envelope } from "./listing.ts";

/** A private subreddit shows its name, and null for most of the rest. */
export function subredditJson(subreddit: Subreddit): Envelope {
  const unlessPrivate = <T>(value: T): T | null => (subreddit.isPrivate ? null : value);
  return {
    kind: "t5",
    data: {
      id: subreddit.id,
      name: `t5_${subreddit.id}`,
      display_name: subreddit.name,
      display_name_prefixed: `r/${subreddit.name}`,
      title: subreddit.name,
      url: `/r/${subreddit.name}/`,
      created_utc: epochSeconds(subreddit.createdAt),
      subreddit_type: subreddit.isPrivate ? "private" : "public",
      subscribers: unlessPrivate(1000),
      over18: unlessPrivate(subreddit.nsfw),
      quarantine: unlessPrivate(subreddit.quarantined),
      user_is_moderator: unlessPrivate(botModerates(subreddit)),
    },
  };
}
