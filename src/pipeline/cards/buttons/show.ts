import type { Block, Button } from "../../../chat/card.ts";
import { InputError } from "../../../input/input-error.ts";
import { findItem } from "../../../store/items/stored-items.ts";
import { loadCase } from "../../cases/case-log.ts";
import { NO_RECORD } from "../../cases/clicks.ts";
import { liveFindings } from "../../cases/state.ts";
import { type ButtonHandler, featureOf } from "../../feature.ts";
import { excerptOf, headingOf } from "../excerpt.ts";
import { surround } from "../surroundings.ts";

export function showButton(itemId: string): Button {
  return { id: `${showHandler.name}:${itemId}`, label: "Show" };
}

/** What a card has masked or cut short, for one moderator's eyes. */
export const showHandler: ButtonHandler = {
  name: "show",
  kind: "replies",
  async click(itemId, { store: { db }, features }) {
    const item = await findItem(db, itemId);
    if (!item) throw new InputError(NO_RECORD);
    const surrounded = await surround(db, item);
    const { blocks, picture } = excerptOf(surrounded, "show");
    const itsCase = item.textSince && !item.deleted ? await loadCase(db, "itemId", itemId) : undefined;
    const matched = (itsCase ? liveFindings(itsCase.state) : []).flatMap(({ check, summary, quotes = [] }): Block[] =>
      quotes.length > 0 && !featureOf(features, check)?.quotesReports
        ? [[{ bold: summary }], { quote: quotes.join("\n") }]
        : [],
    );
    return { ...headingOf(surrounded.item), body: [...blocks, ...matched], picture };
  },
};
