import type { SandboxResponse } from "../../loopback.ts";
import { botModerates, type Subreddit } from "../model.ts";
import type { Store } from "../store.ts";
import { httpError } from "../wire/errors.ts";

/** Resolves "a", "a+b" or "mod". Alone, a closed subreddit is an error; among others it is silently left out. */
export function readableSubreddits(store: Store, names: string): Subreddit[] | SandboxResponse {
  if (names.toLowerCase() === "mod") return store.moderatedByBot();
  const named = names.split("+").map((name) => store.findSubreddit(name));
  if (named.length === 1 && !named[0]) return httpError(404);
  if (named.length === 1 && named[0]?.isPrivate) return httpError(403, "private");
  return [...new Set(named)].filter((subreddit) => subreddit !== undefined).filter(({ isPrivate }) => !isPrivate);
}

/** For moderators' pages, where one subreddit that the bot does not moderate spoils the whole request. */
export function moderatedSubreddits(store: Store, names: string): Subreddit[] | SandboxResponse {
  const readable = readableSubreddits(store, names);
  if (!Array.isArray(readable)) return readable;
  if (!names.includes("+")) return readable.every(botModerates) ? readable : httpError(403);
  const asked = new Set(names.toLowerCase().split("+"));
  return readable.filter(botModerates).length === asked.size ? readable : httpError(404);
}
