import type { Subject } from "../../pipeline/check.ts";
import type { Db } from "../../store/db/db.ts";
import { uncommonLinks } from "../../store/items/common-links.ts";
import { visibleTextOf } from "../../store/items/item-text.ts";
import { callsOut, isCourtesy, isPitch, mayBeSaying } from "../../text/conversation.ts";
import { copiesOfText, isPaddedCopy, sharesLink } from "../../text/copies.ts";
import { searchKeys } from "../../text/fingerprint.ts";
import { differAsForms, isSameThroughout, lineMarks } from "../../text/line-marks.ts";
import { SYMBOLS_ONLY } from "../../text/normalise.ts";
import { isArticle, isClip, isOnReddit, isUpload } from "../../text/ordinary-links.ts";
import { linkKey } from "../../text/visible-text.ts";
import { wordsOf } from "../../text/words.ts";
import { repeatsSettings } from "../repeats/index.ts";
import { type Candidate, findCandidates, type IndexedText } from "./text-index.ts";

export interface Search {
  subject: Subject;
  text: IndexedText;
  /** The links that count by themselves, under any words. */
  linkKeys: string[];
  /** How many accounts make a campaign of this text. */
  accounts: number;
  /** A link post whose title reads like news. People are meant to keep an article's own. */
  headline: boolean;
}

export interface Alike extends Candidate {
  /** `same` throughout, so that one may be removed for the other; by many of its `words`; or only by a `link`. */
  by: "same" | "words" | "link";
}

const WORDS = { fewest: 4, telling: 8 };
/** Times the usual number of accounts. */
const [MANY, CROWD] = [3, 10];

/** Undefined for an item that says too little to tell a campaign from chance. */
export async function searchFor(db: Db, subject: Subject): Promise<Search | undefined> {
  const { item, settings } = subject;
  const values = repeatsSettings.valuesIn(settings);
  const visible = visibleTextOf(item);
  const { comparable } = visible;
  if (!values["campaign.enabled"] || comparable.startsWith(SYMBOLS_ONLY)) return undefined;
  const sparing = values.spareConversation;
  const mayBeNews = sparing && item.url !== null && !visible.links.some(isUpload) && !isPitch(comparable);
  if (mayBeNews && visible.links.some(isArticle)) return undefined;
  const headline = mayBeNews && !callsOut(visible.whole);
  const promoted = visible.links.filter((link) => !isOnReddit(link) && (!isClip(link) || isPitch(comparable)));
  const linkKeys = (await uncommonLinks(db, item, promoted)).map(linkKey);
  const factor = linkKeys.length > 0 ? 1 : accountsFactor(comparable, sparing);
  if (!factor) return undefined;
  const keys = searchKeys(comparable, linkKeys);
  return {
    subject,
    text: {
      itemId: item.id,
      createdAt: item.editedAt ?? item.createdAt,
      comparable,
      keys,
      lines: lineMarks(visible.whole),
    },
    linkKeys,
    accounts: factor * values["campaign.accounts"],
    headline,
  };
}

/** The less a text says, the more people can say it by chance. */
function accountsFactor(comparable: string, sparing: boolean): number | undefined {
  const words = wordsOf(comparable).length;
  if (words < WORDS.fewest) return undefined;
  if (isPitch(comparable) || !sparing) return words < WORDS.telling ? MANY : 1;
  if (words < WORDS.telling) return isCourtesy(comparable) ? undefined : CROWD;
  return mayBeSaying(comparable) ? MANY : 1;
}

/** The other items that say nearly the same, or have the same link. */
export async function findAlike(db: Db, { subject, text, linkKeys }: Search): Promise<Alike[]> {
  const { item } = subject;
  const values = repeatsSettings.valuesIn(subject.settings);
  const candidates = await findCandidates(db, { text, windowMs: values["campaign.window"] });
  if (candidates.length === 0) return [];
  const own = { comparable: text.comparable, linkKeys };
  // Each upload has an address of its own.
  const samenessOf = copiesOfText(item.url ? { comparable: text.comparable } : item, values["campaign.matchScore"]);
  return candidates.flatMap((other): Alike[] => {
    const byLink: Alike[] = sharesLink(own, other) ? [{ ...other, by: "link" }] : [];
    const isCopy = samenessOf(other) !== undefined;
    if (!isCopy && !isPaddedCopy(own, other)) return byLink;
    // A form for posts may well have a link in it.
    if (values.spareConversation && other.subredditKey === item.subredditKey && differAsForms(text, other.lines))
      return item.kind === "comment" ? byLink : [];
    const same = isCopy && isSameThroughout(text, other.lines, text.comparable.length - other.comparable.length);
    return [{ ...other, by: same ? "same" : "words" }];
  });
}

/** How many accounts it takes, given what has been found. */
export function accountsNeeded({ accounts, headline }: Search, alike: readonly Alike[]): number {
  return headline && alike.some(({ by }) => by !== "link") ? MANY * accounts : accounts;
}
