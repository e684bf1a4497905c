import { type Block, type Button, type Card, firstLineOf, type Line, textOf } from "../../chat/card.ts";
import type { OtherButtons } from "../../chat/command.ts";
import { roughDuration } from "../../input/durations.ts";
import { isRedditMedia } from "../../reddit/pictures.ts";
import { shorten } from "../../text/shorten.ts";
import { NO_RECORD } from "../cases/clicks.ts";
import { capitalised } from "../cases/wording.ts";
import type { Services } from "../feature.ts";
import { countOpen, drawEntry, type Entry, isUnderWay, openEntries, partsOf } from "./open-cards.ts";

/** Each of these is followed by `:subreddit:` and an entry's id, or for `act` one of its buttons' ids. */
export const QUEUE_BUTTONS = {
  open: "queue",
  list: "queue-list",
  show: "queue-show",
  next: "queue-next",
  act: "queue-do",
};

/** One row of buttons on a phone. */
const PAGE_SIZE = 5;
const MOST_COUNTED = 1000;
const GIST_LENGTH = 140;
const LONGEST_ID = 100;

export function queueButtonId(subreddit?: string | null): string {
  return `${QUEUE_BUTTONS.open}:${subreddit?.toLowerCase() ?? ""}:`;
}

/** Pages are placed by an entry and not by a number, since the queue shrinks as people work. */
export async function listPage(services: Services, subreddit: string, firstId?: string): Promise<Card> {
  const from = firstId ? { id: firstId, side: ">=" as const } : undefined;
  const [count, entries, earlier] = await Promise.all([
    countOpen(services, subreddit, MOST_COUNTED + 1),
    openEntries(services, { subreddit, from, limit: PAGE_SIZE + 1 }),
    from ? openEntries(services, { subreddit, from: { ...from, side: "<" }, limit: PAGE_SIZE }) : [],
  ]);
  if (entries.length === 0 && from) return listPage(services, subreddit);
  const { subreddit: key, source = "queue" } = partsOf(subreddit);
  const title = capitalised(source) + (key && ` of r/${key}`);
  if (entries.length === 0) return { title, body: [["✅ Nothing is waiting."]] };
  const listed = entries.slice(0, PAGE_SIZE);
  const button = (name: string, entry: Entry | undefined, label: string): Button[] =>
    entry ? [{ id: `${name}:${subreddit}:${entry.id}`, label }] : [];
  return {
    title: `${title}: ${count > MOST_COUNTED ? `over ${MOST_COUNTED}` : count} open, oldest first`,
    tone: "attention",
    body: (await Promise.all(listed.map((entry, index) => entryLines(services, entry, index + 1)))).flat(),
    buttons: [
      ...listed.flatMap((entry, index) => button(QUEUE_BUTTONS.show, entry, `Open ${index + 1}`)),
      ...button(QUEUE_BUTTONS.list, earlier.at(-1), "Older"),
      ...button(QUEUE_BUTTONS.list, entries[PAGE_SIZE], "Newer"),
    ],
  };
}

async function entryLines(services: Services, { id, openedAt }: Entry, number: number): Promise<Line[]> {
  const { title = "", url, body = [] } = (await drawEntry(services, id)) ?? {};
  const findings = body.flatMap((block) =>
    Array.isArray(block) && block.length === 1 && block[0] && typeof block[0] !== "string" ? textOf(block[0]) : [],
  );
  const quote = body.findLast((block) => "quote" in block)?.quote.replace(/\s+/g, " ");
  const gist = [
    shorten(findings[0] ?? firstLineOf(body), GIST_LENGTH / 2),
    ...(quote ? [`“${shorten(quote, GIST_LENGTH / 2)}”`] : []),
  ].join(" · ");
  const age = roughDuration(Math.max(0, Date.now() - openedAt.getTime()));
  // A card of several items has no address of its own, and leads to the first that it lists.
  const link =
    url ??
    body
      .flatMap((block) => (Array.isArray(block) ? block : []))
      .flatMap((span) => (typeof span !== "string" && "link" in span ? span.link : []))
      .find((address) => !isRedditMedia(address));
  const view: Line = link ? [" · ", { link, label: "View" }] : [];
  return [[{ bold: `${number}. ${title}` }, ` · ${age} ago`, ...view], [gist]];
}

/** An entry's own card, whose one-click buttons redraw this page. `remarks` stand above it. */
export async function entryPage(
  services: Services,
  subreddit: string,
  id: string,
  others: OtherButtons,
  remarks: Block[] = [],
): Promise<Card> {
  const underWay = await isUnderWay(services.store.db, id);
  const card: Card = (await drawEntry(services, id)) ?? { body: [[NO_RECORD]] };
  const own = (card.buttons ?? []).map((button) => {
    const wrapped = `${QUEUE_BUTTONS.act}:${subreddit}:${button.id}`;
    const redraws =
      others.kindOf(button.id) === "acts" && entryBehind(button.id) === id && wrapped.length <= LONGEST_ID;
    return redraws ? { ...button, id: wrapped } : button;
  });
  const button = (name: string, label: string): Button => ({ id: `${name}:${subreddit}:${id}`, label });
  const ways = [button(QUEUE_BUTTONS.next, "Next"), button(QUEUE_BUTTONS.list, "List")];
  return {
    ...card,
    body: [...remarks, ...card.body],
    buttons: [...own, ...(underWay ? [button(QUEUE_BUTTONS.show, "Refresh")] : []), ...ways],
  };
}

/** After the newest comes the list of whatever was skipped. */
export async function nextPage(services: Services, subreddit: string, id: string, others: OtherButtons): Promise<Card> {
  const [next] = await openEntries(services, { subreddit, from: { id, side: ">" }, limit: 1 });
  return next ? entryPage(services, subreddit, next.id, others) : listPage(services, subreddit);
}

export function entryBehind(buttonId: string): string {
  return buttonId.split(":")[1] ?? "";
}
