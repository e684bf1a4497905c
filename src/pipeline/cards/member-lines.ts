import { type Button, type Card, type Line, says } from "../../chat/card.ts";
import type { Db } from "../../store/db/db.ts";
import { textOfItem } from "../../store/items/item-text.ts";
import { shorten } from "../../text/shorten.ts";
import { nameOf, VERBS } from "../cases/wording.ts";
import { authorLabel } from "./excerpt.ts";
import { masked } from "./masking.ts";
import { isRemovable, type Member } from "./members.ts";
import { surround } from "./surroundings.ts";

const MEMBERS_IN_A_QUESTION = 15;
const EXCERPT_LENGTH = 60;

export function memberLine({ item, standing }: Member, withSubreddit: boolean): Line {
  const state = standing.state === "untouched" ? "" : ` · ${standing.state}`;
  const place = withSubreddit ? ` in r/${item.subreddit}` : "";
  return [`${authorLabel(item.author)}${place} · `, { link: item.permalink, label: item.kind }, state];
}

/** One line for all the actions that went the same way. */
export function memberActionLines(members: readonly Member[]): Line[] {
  const texts = members.flatMap(({ action }) => {
    if (!action) return [];
    const [who, verb] = [nameOf(action.actor), VERBS[action.request.type]];
    if (action.status === "pending") return `⏳ ${who} is ${verb.ongoing}`;
    if (action.status === "done") return action.undo ? `↩️ Restored by ${who}` : `🚫 Removed by ${who}`;
    if (action.status === "observed") return `👁️ ${who} would have ${verb.past}, but is paused or only observing`;
    return `⚠️ ${who} could not ${verb.plain}. ${action.reason}`;
  });
  return [...new Set(texts)].map((text) => [text, ` (${texts.filter((other) => other === text).length})`]);
}

/** What "Remove all" asks before it acts. Its button is `buttonId`, a colon and the last `seq` that is listed. */
export async function removalQuestion(db: Db, members: readonly Member[], buttonId: string): Promise<Card> {
  const removable = members.filter(isRemovable);
  if (removable.length === 0) return says("Nothing is left to remove.");
  const listed: Line[] = [];
  for (const member of removable.slice(0, MEMBERS_IN_A_QUESTION))
    listed.push([...memberLine(member, true), ...(await ownWords(db, member, members))]);
  const rest = removable.slice(MEMBERS_IN_A_QUESTION).map(({ item }) => authorLabel(item.author));
  const approved = members.filter(({ standing }) => standing.state === "approved").length;
  const confirm: Button = {
    id: `${buttonId}:${removable.at(-1)?.seq}`,
    label: `Remove ${removable.length}`,
    style: "danger",
  };
  return {
    title: `Remove ${removable.length === 1 ? "this one" : `these ${removable.length}`}?`,
    body: [
      ...(approved > 0 ? [[`Left alone because a moderator approved them: ${approved}.`]] : []),
      ...listed,
      ...(rest.length > 0 ? [[`and ${rest.length} more, by ${[...new Set(rest)].join(", ")}`]] : []),
    ],
    buttons: [confirm],
  };
}

/** A card quotes one copy. Another with other words may be a warning against it, and must not be removed unread. */
async function ownWords(db: Db, { item }: Member, members: readonly Member[]): Promise<Line> {
  const alike = members.filter((other) => other.item.comparable === item.comparable);
  if (!item.textSince || alike.length > members.length / 2) return [];
  const words = masked((await surround(db, item)).item, textOfItem(item));
  return [` · “${shorten(words.replace(/\s+/g, " ").trim(), EXCERPT_LENGTH)}”`];
}

/** Copies that joined after the question was asked are left alone: the moderator has not seen them. */
export function confirmedBy(members: readonly Member[], lastSeq: number): Member[] {
  return members.filter((member) => member.seq <= lastSeq && isRemovable(member));
}

export function removalAnswer(count: number): string {
  return count > 0 ? `Removing ${count}. The card shows how that goes.` : "Those have already been dealt with.";
}
