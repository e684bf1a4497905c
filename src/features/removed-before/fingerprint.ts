import type { Db } from "../../store/db/db.ts";
import { uncommonLinks } from "../../store/items/common-links.ts";
import { visibleTextOf } from "../../store/items/item-text.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { isPitch } from "../../text/conversation.ts";
import { onlyIntroduces } from "../../text/copies.ts";
import { searchKeys } from "../../text/fingerprint.ts";
import { differAsForms, isSameThroughout, lineMarks } from "../../text/line-marks.ts";
import { SYMBOLS_ONLY } from "../../text/normalise.ts";
import { isOnReddit } from "../../text/ordinary-links.ts";
import { overlapOf, type Sketch, sketchOf } from "../../text/sketch.ts";
import { linkKey } from "../../text/visible-text.ts";
import { wordsOf } from "../../text/words.ts";

/** What of an item can be looked for. `words` is empty if they are too few to tell anything. */
export interface Clues {
  words: string;
  whole: string;
  linkKeys: string[];
  keys: number[];
}

/** What is kept of a removed item. Its text cannot be read back from it. */
export interface Fingerprint extends Sketch {
  lines: number[];
  linkKeys: string[];
}

/** The same words throughout; many of the same words; or only a link. */
export type Likeness = "text" | "passage" | "link";

/** When a whole thread is removed, many a harmless remark goes with it. */
const FEWEST_WORDS = { ofAPitch: 3, otherwise: 8 };
const LEAST_OVERLAP = { text: 0.8, passage: 0.6, pitchInAnother: { ofShorter: 0.8, ofLonger: 0.25 } };

/** Undefined for an item that says too little. */
export async function cluesOf(db: Db, item: StoredItem): Promise<Clues | undefined> {
  const { comparable, links, whole } = visibleTextOf(item);
  const elsewhere = links.filter((link) => !isOnReddit(link));
  const linkKeys = (await uncommonLinks(db, item, elsewhere)).map(linkKey);
  const fewest = linkKeys.length > 0 ? 1 : FEWEST_WORDS[isPitch(comparable) ? "ofAPitch" : "otherwise"];
  const words = comparable.startsWith(SYMBOLS_ONLY) || wordsOf(comparable).length < fewest ? "" : comparable;
  return words || linkKeys.length > 0 ? { words, whole, linkKeys, keys: searchKeys(words, linkKeys) } : undefined;
}

export function fingerprintOf({ words, whole, linkKeys }: Clues): Fingerprint {
  return { ...sketchOf(words), lines: lineMarks(whole), linkKeys };
}

/** `mayBeForm`: the two are in one subreddit. */
export function likenessOf(
  own: Fingerprint & Pick<Clues, "words"> & Pick<StoredItem, "kind">,
  removed: Fingerprint,
  mayBeForm: boolean,
): Likeness | undefined {
  const { ofBoth, ofShorter, ofLonger } = overlapOf(own, removed);
  const sameLink = removed.linkKeys.some((key) => own.linkKeys.includes(key));
  const { text, passage, pitchInAnother } = LEAST_OVERLAP;
  const alike =
    ofBoth >= passage ||
    (isPitch(own.words) && ofShorter >= pitchInAnother.ofShorter && ofLonger >= pitchInAnother.ofLonger);
  const written = { comparable: own.words, lines: own.lines };
  if (alike && mayBeForm && differAsForms(written, removed.lines))
    return sameLink && own.kind === "comment" ? "link" : undefined;
  const close = ofBoth >= text || own.size + removed.size === 0;
  const same = close && isSameThroughout(written, removed.lines, own.size - removed.size);
  if (sameLink) return same ? "text" : "link";
  if (!alike || (onlyIntroduces(own.words) && own.linkKeys.length + removed.linkKeys.length > 0)) return undefined;
  return same ? "text" : "passage";
}
