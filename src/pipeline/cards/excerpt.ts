import type { Block, Card, Line } from "../../chat/card.ts";
import { withoutUploadedImages } from "../../reddit/pictures.ts";
import type { Item } from "../../reddit/reddit.ts";
import type { Revision } from "../../store/items/item-changes.ts";
import { newPassages } from "../../text/edits.ts";
import { hasLink } from "../../text/links.ts";
import { isPlaceholder } from "../../text/reddit-site.ts";
import { shorten } from "../../text/shorten.ts";
import { hasInlineSpoiler, MARK_LABELS, markOf, masked, maskInlineSpoilers } from "./masking.ts";
import { cardPicture, hostLine, isOnReddit, pictureLine, shownPicture } from "./media.ts";
import type { Surrounded } from "./surroundings.ts";

/** A card should fit half a phone's screen together with its buttons. Show has room for more. */
const ROOM = {
  card: { length: 200, lines: 4, address: 70, quoted: 80, thread: 54 },
  show: { length: 2500, lines: 60, address: 300, quoted: 400, thread: 300 },
};
type Place = keyof typeof ROOM;

const NEW_TEXT_LENGTH = 240;
const TEXT_GONE = "Its text is no longer kept here. The link leads to it.";
const LINE_BREAKS = /\s*[\n\r\u2028\u2029]\s*/;

export interface Excerpt {
  blocks: Block[];
  picture?: Card["picture"];
  /** `masked` if anything is hidden as adult or a spoiler, and `cut` if its text is merely too long. */
  withheld?: "masked" | "cut";
}

/** The item's own words. */
function quoteOf(item: Item, place: Place): Excerpt {
  const mark = place === "card" && markOf(item);
  if (mark) return { blocks: [{ quote: masked(item, "") }], withheld: "masked" };
  const room = ROOM[place];
  const { kind, title, url } = item;
  const hides = place === "card" && hasInlineSpoiler(item.body);
  const body = hides ? maskInlineSpoilers(wordsOf(item)) : wordsOf(item);
  const address = url && !(isOnReddit(url) && (item.crosspostOf || shownPicture(item))) && shorten(url, room.address);
  const text = [kind === "post" && title, address, body].filter(Boolean).join("\n").trim();
  const lines = shorten(text, room.length).split(LINE_BREAKS);
  const quote = lines.slice(0, room.lines).join("\n") + (lines.length > room.lines ? " …" : "");
  const cut = text.length > room.length || lines.length > room.lines;
  return { blocks: [{ quote }], withheld: hides ? "masked" : cut ? "cut" : undefined };
}

/** The quote, with what it answers, its picture, its links and its thread. */
export function excerptOf({ item, quoted }: Surrounded, place: Place = "card"): Excerpt {
  if (item.deleted) return { blocks: [["Its author has deleted it."]] };
  const mark = place === "card" && markOf(item);
  if (item.textSince === null) {
    const address = item.url && !mark ? [{ quote: shorten(item.url, ROOM.show.address) }] : [];
    return { blocks: [[TEXT_GONE], ...address] };
  }
  const own = quoteOf(item, place);
  if (mark) return { ...own, blocks: [...own.blocks, ...maskedEditLine(item)] };

  const hides = own.withheld === "masked";
  const hidesQuoted = place === "card" && hasInlineSpoiler(quoted?.body ?? "");
  const original = item.crosspostOf ? quoted : undefined;
  // Nothing tells whether an image stands inside the spoiler.
  const pictured = hides || (original && hidesQuoted) ? undefined : (original ?? item);
  const thread = item.kind === "comment" && item.title ? [[`On “${shorten(item.title, ROOM[place].thread)}”`]] : [];
  const linking = [item, ...(original ? [original] : [])].map((one) =>
    place === "card" ? { ...one, body: maskInlineSpoilers(one.body) } : one,
  );
  return {
    blocks: [
      ...(quoted && !original ? parentLine(quoted, place) : []),
      ...own.blocks,
      ...(hides ? maskedEditLine(item) : editLines(item)),
      ...(original ? [originalLine(original, item, place)] : []),
      ...(pictured ? pictureLine(pictured) : []),
      ...hostLine(linking),
      ...thread,
    ],
    picture: pictured && cardPicture(pictured),
    withheld: hidesQuoted ? "masked" : own.withheld,
  };
}

function wordsOf(item: Item): string {
  return shownPicture(item) ? withoutUploadedImages(item.body) : item.body;
}

function gist(text: string, place: Place): string {
  return shorten((place === "card" ? maskInlineSpoilers(text) : text).replace(/\s+/g, " ").trim(), ROOM[place].quoted);
}

function parentLine(parent: Item, place: Place): Line[] {
  const words = isPlaceholder(parent.body) ? "" : gist(wordsOf(parent), place);
  return words ? [[`In reply to ${authorLabel(parent.author)}: “${words}”`]] : [];
}

function originalLine(original: Item, crosspost: Item, place: Place): Line {
  const { title, subreddit, author, permalink } = original;
  const texts = [title !== crosspost.title && title, wordsOf(original)].filter((text) => text && !isPlaceholder(text));
  const words = gist(texts.join(" · "), place);
  const origin = ` by ${authorLabel(author)} in r/${subreddit}`;
  return ["Crosspost of ", { link: permalink, label: "a post" }, origin, words && `: “${words}”`];
}

function maskedEditLine({ editedAt, originalBody }: Item & Partial<Revision>): Line[] {
  return editedAt || typeof originalBody === "string" ? [["✏️ Edited."]] : [];
}

/** The quote is cut short, and what an edit adds is mostly at the end. */
function editLines({ body, editedAt, originalBody, previousBody }: Item & Partial<Revision>): Line[] {
  if (typeof originalBody !== "string") return editedAt ? [["✏️ Edited."]] : [];
  const added = newPassages(originalBody, body).join(" … ");
  // Where not all of it fits, the latest edit is what the moderator has not seen yet.
  const latest = added.length > NEW_TEXT_LENGTH && newPassages(previousBody ?? originalBody, body).join(" … ");
  const shown = shorten(latest || added, NEW_TEXT_LENGTH);
  const unseen = [...new Set(added.split(" "))].filter((word) => hasLink(word) && !shown.includes(word));
  return [
    [
      added
        ? `✏️ Edited. New: “${shown}”${shown === added ? "" : " and more, which the link shows."}`
        : "✏️ Edited, with nothing added.",
    ],
    ...(unseen.length > 0 ? [[`Further new links: ${shorten(unseen.join(" "), NEW_TEXT_LENGTH)}`]] : []),
  ];
}

export function authorLabel(author: string | null): string {
  return author ? `u/${author}` : "[deleted]";
}

export function headingOf(item: Item): { title: string; url: string } {
  const { subreddit, kind, author, permalink } = item;
  const mark = markOf(item);
  const label = mark ? ` · ${MARK_LABELS[mark]}` : "";
  return { title: `r/${subreddit} · ${kind} by ${authorLabel(author)}${label}`, url: permalink };
}
