import { COUNTED, type ItemRecord, PLATFORMS, type Records, type Verdict } from "./records.ts";

type Finder = (records: Records) => string[];

const TAKEOVER_MS = 30_000;
/** A request that was already on its way may arrive this long into a pause. */
const UNDER_WAY_MS = 500;
/** A kill or a Postgres restart can keep word of a pause from the other process. */
const MOST_BROKEN_PAUSES = 0.2;
/** The look's answer may hang until the client gives up, and the write for half a minute. */
const OLDEST_LOOK_MS = 50_000;
const LEAST_SHARE_OF_WORK = 0.1;

const PROMISES = {
  "nothing missed": (records) => [...missed(records), ...(records.unscored ?? []).map((id) => `${id} has no score`)],
  "nothing doubled": doubled,
  "nothing uncalled for": uncalledFor,
  "no decision reversed": reversed,
  "every deadline kept": brokenDeadlines,
  "each appeal answered once": mishandledMail,
  "each interaction answered once": answeredTwice,
  "the gap reported": unreportedGap,
  "no secret shown": ({ secrets, output }) =>
    secrets.flatMap((secret, index) => (output.some((text) => text.includes(secret)) ? `Secret ${index} shows` : [])),
} satisfies Record<string, Finder>;

/** These need a run of some length on a machine that keeps up. */
const TIMED_PROMISES = {
  "work shared": unsharedWork,
  "one budget": brokenPauses,
  "takeover in 30 s": ({ takeoverMs = Number.POSITIVE_INFINITY }) =>
    takeoverMs > TAKEOVER_MS ? [`It took ${takeoverMs} ms`] : [],
  "one chat's outage spares the other": ({ outages, cards }) =>
    outages
      .filter(
        ({ platform, from, until }) =>
          !cards.some(
            (card) => card.platform !== platform && card.postedAt > from + UNDER_WAY_MS && card.postedAt < until,
          ),
      )
      .map(({ platform }) => `No card came during ${platform}'s outage`),
} satisfies Record<string, Finder>;

/** The breaches of each promise. */
export function judge(records: Records, { timed }: { timed: boolean }): Record<string, string[]> {
  const promises = Object.entries<Finder>({ ...PROMISES, ...(timed && TIMED_PROMISES) });
  return Object.fromEntries(promises.map(([promise, find]) => [promise, find(records)]));
}

function eachItem(records: Records, find: (item: ItemRecord) => (string | false | undefined)[]): string[] {
  return records.items.flatMap((item) =>
    find(item).flatMap((fault) => (fault ? `${item.kind} ${item.id}: ${fault}` : [])),
  );
}

/** For each thing that an item can get: how many it should have, and has. */
function tallier({ cards }: Records): (item: ItemRecord) => { what: string; due: number; made: number }[] {
  const shown = new Map<string, number>();
  for (const key of cards.flatMap(({ platform, itemIds }) => itemIds.map((id) => platform + id))) {
    shown.set(key, (shown.get(key) ?? 0) + 1);
  }
  return ({ id, expected, made, verdicts }) => [
    ...COUNTED.map((what) => ({ what, due: expected[what] ?? 0, made: made[what] })),
    ...PLATFORMS.map((chat) => ({
      what: `cards in ${chat}`,
      due: expected.card ? 1 : 0,
      made: shown.get(chat + id) ?? 0,
    })),
    // Reddit logs a click under the bot's name too.
    ...(expected.contested === "in a chat"
      ? []
      : [{ what: "removals", due: expected.removed ? 1 : 0, made: verdicts.filter(isRemovalByBot).length }]),
  ];
}

function isRemovalByBot({ byBot, outcome }: Verdict): boolean {
  return byBot && outcome === "removed";
}

function missed(records: Records): string[] {
  const tally = tallier(records);
  return eachItem(records, (item) => {
    const { contested } = item.expected;
    if (contested !== "in a chat")
      return tally(item).map(({ what, due, made }) => !contested && made < due && `no ${what}`);
    const decided = records.cards.filter(({ itemIds, decisions }) => decisions.length > 0 && itemIds.includes(item.id));
    return PLATFORMS.map(
      (chat) => !decided.some(({ platform }) => platform === chat) && `no decision shows in ${chat}`,
    );
  });
}

function doubled(records: Records): string[] {
  const tally = tallier(records);
  const ofItems = eachItem(records, (item) => [
    ...tally(item).map(({ what, due, made }) => due > 0 && made > due && `${made} ${what}`),
    item.mail && new Set(item.mail.fromBot).size < item.mail.fromBot.length && "the same message twice",
  ]);
  const notes = records.exchanges.flatMap(({ note }) => (note && (records.noteCounts[note] ?? 0) > 1 ? note : []));
  return [...ofItems, ...notes.map((note) => `The note "${note}" was added twice`)];
}

function uncalledFor(records: Records): string[] {
  const tally = tallier(records);
  return eachItem(records, (item) =>
    tally(item).map(({ what, due, made }) => due === 0 && made > 0 && `${made} ${what}`),
  );
}

/** The bot went against a moderator on Reddit. `blind`: the moderator decided between its last look and its write. */
export function overruling({ verdicts, lookedAt }: ItemRecord): "blind" | "knowing" | undefined {
  const index = verdicts.findIndex(({ byBot }) => !byBot);
  const decision = verdicts[index];
  const against = decision && verdicts.slice(index).find(({ byBot, outcome }) => byBot && outcome !== decision.outcome);
  if (!against) return undefined;
  const lastLook = Math.max(...lookedAt.filter((at) => at <= against.at));
  return against.at - lastLook <= OLDEST_LOOK_MS && lastLook <= decision.at ? "blind" : "knowing";
}

function reversed(records: Records): string[] {
  const decided = records.cards.filter(({ decisions }) => decisions.length > 0);
  return eachItem(records, (item) => [
    overruling(item) === "knowing" && "the bot overruled a moderator on Reddit",
    ...decided
      .filter(({ itemIds }) => itemIds.includes(item.id))
      .flatMap(({ decisions }) => decisions)
      .map((outcome) => outcome !== item.verdicts.at(-1)?.outcome && `a card said ${outcome}, but Reddit does not`),
  ]);
}

function brokenDeadlines(records: Records): string[] {
  return eachItem(records, ({ mail, verdicts }) => {
    if (!mail) return [];
    const deadline = mail.askedAt + records.replyDurationMs;
    const removal = verdicts.find(isRemovalByBot);
    const isUp = verdicts.at(-1)?.outcome !== "removed";
    const { repliedAt } = mail;
    return [
      removal && removal.at < deadline && `removed ${deadline - removal.at} ms early`,
      repliedAt === undefined && isUp && "its silent author kept it",
      repliedAt !== undefined && repliedAt <= deadline && removal && "its punctual author lost it",
      repliedAt !== undefined && repliedAt > deadline && !isUp && "a late explanation did not restore it",
      repliedAt !== undefined && !mail.explanationShown && "its explanation is not shown",
    ];
  });
}

function mishandledMail(records: Records): string[] {
  const mailCards = records.cards.filter(({ conversationId }) => conversationId);
  const appeals = new Set(records.items.map(({ appeal }) => appeal?.conversationId));
  const strays = mailCards.filter(({ conversationId }) => !appeals.has(conversationId));
  const faults = eachItem(records, ({ appeal }) => {
    if (!appeal) return [];
    const own = mailCards.filter(({ conversationId }) => conversationId === appeal.conversationId);
    // A moderator's write is given up after three failures, and the card then has to say so.
    const noteExcused = appeal.notes === 0 && own.every(({ text }) => text.includes("could not be added"));
    return [
      appeal.replies !== 1 && `${appeal.replies} replies`,
      appeal.notes !== 1 && !noteExcused && `${appeal.notes} notes of who replied`,
      ...PLATFORMS.map((chat) => {
        const shown = own.filter(({ platform }) => platform === chat);
        if (shown.length !== 1) return `${shown.length} cards in ${chat}`;
        return !shown[0]?.text.includes("Answered by mod_") && `no answer shows in ${chat}`;
      }),
    ];
  });
  return [
    ...faults,
    ...strays.map(({ conversationId }) => `Conversation ${conversationId} is no appeal, and has a card`),
  ];
}

export function repeatedReplies({ exchanges }: Records): number {
  return exchanges.reduce((sum, { replies }) => sum + replies.length - new Set(replies).size, 0);
}

function answeredTwice(records: Records): string[] {
  const faults = records.exchanges.flatMap(({ replies, note }) => {
    if (new Set(replies).size > 1) return `Several answers: ${replies.join(" | ")}`;
    return note && replies[0]?.includes("Note added") && !records.noteCounts[note] ? `"${note}" was not added` : [];
  });
  const unexplained = repeatedReplies(records) - records.unansweredReplies;
  return unexplained > 0 ? [...faults, `${unexplained} replies were repeated without cause`] : faults;
}

function unreportedGap({ cards, flooded }: Records): string[] {
  return PLATFORMS.flatMap((chat) => {
    const notices = cards.filter(
      ({ platform, text }) => platform === chat && /(were not|may not have been) checked/.test(text),
    );
    const isRight = notices.length === 1 && notices[0]?.text.includes(`r/${flooded}`);
    return isRight ? [] : `${notices.length} notices of a gap in ${chat}, where one about r/${flooded} is due`;
  });
}

export function shareOfWrites({ calls }: Records, process: number): number {
  const writes = calls.filter(({ isWrite }) => isWrite);
  return writes.filter((call) => call.process === process).length / Math.max(1, writes.length);
}

function unsharedWork(records: Records): string[] {
  const idle = [0, 1].filter((process) => shareOfWrites(records, process) < LEAST_SHARE_OF_WORK);
  return idle.map((process) => `Process ${process} made hardly any of the writes`);
}

/** The pauses that one process was told of, and how many of them the other did not keep. */
export function pausesOf({ calls }: Records): { asked: number; broken: number } {
  const pauses = calls.filter(({ pauseMs }) => pauseMs);
  const broken = pauses.filter(({ process, at, pauseMs = 0 }) =>
    calls.some((call) => call.process !== process && call.at > at + UNDER_WAY_MS && call.at < at + pauseMs),
  );
  return { asked: pauses.length, broken: broken.length };
}

function brokenPauses(records: Records): string[] {
  const { asked, broken } = pausesOf(records);
  return broken > asked * MOST_BROKEN_PAUSES ? [`The other process broke ${broken} of ${asked} pauses`] : [];
}
