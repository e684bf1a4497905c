import { createHash } from "node:crypto";
import { parseEntities } from "parse-entities";
import { isPitch } from "./conversation.ts";
import { hasLink, splitOffLinks } from "./links.ts";
import { plainLetters } from "./look-alikes.ts";
import { comparable } from "./normalise.ts";

/** What a reader takes for the author's own words and links. */
export interface VisibleText {
  /** The first words, without the links. */
  comparable: string;
  /** Canonical, and in lower case. */
  links: string[];
  /** All of the words, line by line. */
  whole: string;
}

const MOST_LINKS = 20;
/** `>!` starts a spoiler, which is the author's own text. */
const QUOTED_LINE = /^ {0,3}>(?!!).*$/gm;
/** Reddit's own GIFs and emotes. */
const EMBED = /!\[\w{1,5}\]\((?:giphy|emote)\|[\w|-]{1,80}\)/g;
const WORD = /[\p{L}\p{N}]/u;

export function visibleText(markdown: string, { title = "", url = "" } = {}): VisibleText {
  const body = plain(markdown);
  const { words, links } = splitOffLinks(`${url.toLowerCase()} ${plain(title)}\n${withoutQuotes(body)}`);
  return {
    // An emoji or a bracket beside a link does not make it another text.
    comparable: links.length > 0 && !WORD.test(words) ? "" : comparable(words),
    links: links.slice(0, MOST_LINKS),
    whole: words,
  };
}

/** A quote is someone else's words once the author adds their own. An emoji is enough, except under an advert. */
function withoutQuotes(body: string): string {
  const own = body.includes(">") ? body.replace(QUOTED_LINE, "") : body;
  if (own === body || WORD.test(own)) return own;
  return own.trim() === "" || hasLink(body) || isPitch(comparable(body)) ? body : own;
}

function plain(markdown: string): string {
  // Archives escape once more what people typed as an entity.
  const decoded = decode(decode(markdown));
  return plainLetters(decoded).replaceAll("\\", "").replace(EMBED, " ");
}

function decode(text: string): string {
  return text.includes("&") ? text.replace(/&#?\w{1,32};/g, (entity) => parseEntities(entity)) : text;
}

/** Stands for a link where only its equality counts. It is stored, so it must not change. */
export function linkKey(link: string): string {
  return createHash("sha256").update(link).digest("base64url").slice(0, 11);
}
