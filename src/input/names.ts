import { echo, InputError } from "./input-error.ts";

const REDDIT_ADDRESS = /^(?:https?:\/\/)?(?:(?:www|old|new|np|m|sh)\.)?reddit\.com(?=\/)/i;
const USER_NAME = /^[\w-]{2,20}$/;
const SUBREDDIT_NAME = /^(?:[a-z\d]\w{1,20}|u_[\w-]{2,20})$/i;

/** Takes `name`, `u/name`, `/u/name`, `@name` or a profile link. */
export function parseUser(typed: string): string {
  const name = nameIn(typed, /^\/?(?:u|user)\/([^/?#]+)/i).replace(/^@/, "");
  if (USER_NAME.test(name)) return name;
  throw new InputError(`${echo(typed)} is not a Reddit user. Expected a name, u/name or a profile link.`);
}

/** Takes `name`, `r/name`, `/r/name` or a link to the subreddit. */
export function parseSubreddit(typed: string): string {
  const name = nameIn(typed, /^\/?r\/([^/?#]+)/i);
  if (SUBREDDIT_NAME.test(name)) return name;
  throw new InputError(`${echo(typed)} is not a subreddit. Expected a name such as AskHistorians or r/AskHistorians.`);
}

export function splitList(typed: string): string[] {
  return typed.split(/[\s,+]+/).filter(Boolean);
}

/** Chats wrap links as `<url>` or `<url|label>`. */
export function unwrapLink(typed: string): string {
  return typed.trim().replace(/^<([^|>]+)(?:\|[^>]*)?>$/, "$1");
}

export function sameName(a: string | null, b: string | null): boolean {
  return a !== null && a.toLowerCase() === b?.toLowerCase();
}

function nameIn(typed: string, prefixed: RegExp): string {
  // Reddit's editor escapes underscores, and they come along when a name is copied.
  const text = unwrapLink(typed).replace(REDDIT_ADDRESS, "").replaceAll("\\_", "_");
  return prefixed.exec(text)?.[1] ?? text;
}
