import { dotted, type Line } from "../../chat/card.ts";
import { counting } from "../../text/counting.ts";
import { shorten } from "../../text/shorten.ts";
import type { Preview } from "./preview.ts";
import { describeActions } from "./tally.ts";

/** Few, to leave room in the reply for the file's warnings. */
const MOST_TRIGGERED = 5;
const MOST_UNAVAILABLE = 3;
const LONGEST_NAME = 50;
const LONGEST_REASON = 100;

export function previewLines({ stored, covered, tally }: Preview): Line[] {
  if (stored === 0) return [["No item of the last day is stored, so there was nothing to try it on."]];
  if (covered === 0) return [["It was too slow to try on even one of the last day's items."]];
  const [triggered, unavailable] = [tally.triggered(), tally.unavailable()];
  const reach = `Tried on ${covered < stored ? `the newest ${covered} of ` : ""}the last day's ${counting(stored, "stored item")}`;
  const applied = tally.items < covered ? `, of which it applies to ${tally.items}` : "";
  const otherwise = unavailable.length > 0 ? "No check triggered where it could be judged." : "No check triggered.";
  return [
    [`${reach}${applied}. ${triggered.length > 0 ? "It would have triggered:" : otherwise}`],
    ...triggered.slice(0, MOST_TRIGGERED).map(({ check, items, actions, examples }): Line => {
      const links = examples.map((link, at) => ({ link, label: `example ${at + 1}` }));
      const outcome = `${counting(items, "item")} → ${describeActions(actions) || "no action"}`;
      return dotted([`• ${shorten(check, LONGEST_NAME)}: ${outcome}`, ...links]);
    }),
    ...more(triggered.length - MOST_TRIGGERED, "more check"),
    ...unavailable.slice(0, MOST_UNAVAILABLE).map(({ check, items, reason }): Line => {
      const cause = shorten(reason, LONGEST_REASON);
      return [`❔ ${shorten(check, LONGEST_NAME)} was unavailable on ${counting(items, "item")}: ${cause}.`];
    }),
    ...more(unavailable.length - MOST_UNAVAILABLE, "more such cause"),
    ...(unavailable.length > 0 ? [["In force, the rules ask Reddit for what is not stored, and may do more."]] : []),
  ];
}

function more(count: number, thing: string): Line[] {
  return count > 0 ? [[`And ${counting(count, thing)}.`]] : [];
}
