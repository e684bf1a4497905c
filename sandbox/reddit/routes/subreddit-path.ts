import type { SandboxResponse } from "../../loopback.ts";
import { botMay, type Subreddit } from "../model.ts";
import type { Store } from "../store.ts";
import { httpError } from "../wire/errors.ts";
import type { Call, Route } from "./route.ts";

/** Resolves "a", "a+b" or "mod". Alone, a closed subreddit is an error; among others it is silently left out. */
export function readableSubreddits(store: Store, names: string): Subreddit[] | SandboxResponse {
  if (names.toLowerCase() === "mod") return store.moderatedByBot();
  const named = names.split("+").map((name) => store.findSubreddit(name));
  if (named.length === 1 && !named[0]) return httpError(404);
  if (named.length === 1 && named[0]?.isPrivate) return httpError(403, "private");
  return [...new Set(named)].filter((subreddit) => subreddit !== undefined).filter(({ isPrivate }) => !isPrivate);
}

/** For moderators' pages, where one subreddit that `admits` turns down spoils the whole request. */
export function moderatedSubreddits(
  store: Store,
  names: string,
  admits: (subreddit: Subreddit) => boolean,
  refusal: number,
): Subreddit[] | SandboxResponse {
  const readable = readableSubreddits(store, names);
  if (!Array.isArray(readable)) return readable;
  const admitted = readable.filter(admits);
  const isWhole = names.toLowerCase() === "mod" || admitted.length === new Set(names.toLowerCase().split("+")).size;
  return isWhole ? admitted : httpError(refusal);
}

/** For a route whose first group names one subreddit. */
export function withPermission(
  permission: string,
  answer: (call: Call, subreddit: Subreddit, ...groups: string[]) => SandboxResponse,
): Route["answer"] {
  return (call, name, ...groups) => {
    const subreddit = call.store.findSubreddit(name);
    if (!subreddit) return httpError(404);
    if (subreddit.isPrivate) return httpError(403, "private");
    return botMay(subreddit, permission) ? answer(call, subreddit, ...groups) : httpError(403);
  };
}
