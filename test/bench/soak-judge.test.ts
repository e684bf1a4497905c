import { expect, test } from "vitest";
import { judge, overruling } from "../../bench/soak/judge.ts";
import { COUNTED, PLATFORMS } from "../../bench/soak/records.ts";

const NONE = Object.fromEntries(COUNTED.map((what) => [what, 0]));
const ALL = Object.fromEntries(COUNTED.map((what) => [what, 1]));
const bot = (outcome, at) => ({ outcome, at, byBot: true });

/** The records of a run in which all went well. */
function faultless() {
  const item = (id, expected, made, verdicts, rest = {}) => [
    id,
    { id, kind: "plant", expected, made: { ...NONE, ...made }, verdicts, lookedAt: [], ...rest },
  ];
  const mail = (repliedAt) => ({ mail: { askedAt: 0, repliedAt, fromBot: ["Why?"], explanationShown: !!repliedAt } });
  const removed = { card: true, removed: true };
  const approval = { outcome: "approved", at: 20, byBot: false };
  const items = Object.fromEntries([
    item("plain", {}, {}, []),
    item("rule", { ...ALL, ...removed }, ALL, [bot("removed", 10)]),
    item("clicked", { card: true, contested: "in a chat" }, {}, [bot("removed", 10), bot("approved", 20)]),
    item("raced", { ...removed, contested: "on Reddit" }, {}, [bot("removed", 10), approval], { lookedAt: [9] }),
    item("punctual", {}, {}, [], mail(1000)),
    item("silent", removed, {}, [bot("removed", 1000)], mail(undefined)),
    item("late", removed, {}, [bot("removed", 1100), bot("approved", 1300)], mail(1200)),
    item("appealed", {}, {}, [], { appeal: { conversationId: "abc", replies: 1, notes: 1 } }),
  ]);
  const cards = PLATFORMS.flatMap((platform) => [
    ...["rule", "clicked", "silent", "late"].map((id) => ({
      platform,
      postedAt: 900,
      itemIds: [id],
      text: id,
      decisions: id === "clicked" ? ["approved"] : [],
    })),
    { platform, postedAt: 0, itemIds: [], text: "Some comments in r/Weeds were not checked", decisions: [] },
  ]);
  const answered = { postedAt: 0, itemIds: [], conversationId: "abc", text: "Answered by mod_one", decisions: [] };
  const mailCards = PLATFORMS.map((platform) => ({ ...answered, platform }));
  cards.splice(-1, 0, ...mailCards);
  const records = {
    items: Object.values(items),
    cards,
    exchanges: [{ replies: ["Note added"], note: "Rude" }, { replies: ["Already removed", "Already removed"] }],
    unansweredReplies: 1,
    noteCounts: { Rude: 1 },
    calls: [
      { process: 0, at: 0, isWrite: true, pauseMs: 1000 },
      { process: 1, at: 100, isWrite: false },
      { process: 1, at: 1000, isWrite: true },
    ],
    outages: [{ platform: "slack", from: 0, until: 1000 }],
    flooded: "Weeds",
    takeoverMs: 30_000,
    replyDurationMs: 1000,
    output: ["Connected"],
    secrets: ["hunter2"],
  };
  return { records, ...records, ...items, mailCard: mailCards[0] };
}

const broken = (records) =>
  Object.entries(judge(records, { timed: true })).flatMap(([name, all]) => (all.length > 0 ? name : []));
const set = Object.assign;

const TAMPERINGS = {
  "nothing missed": {
    "a harmless comment": ({ records }) => set(records, { unscored: ["plain"] }),
    ...Object.fromEntries(COUNTED.map((what) => [`no ${what}`, ({ rule }) => rule.made[what]--])),
    "no card in one chat": ({ cards }) => cards.shift(),
    "no removal": ({ rule }) => rule.verdicts.pop(),
    "a click that never shows": ({ cards }) => cards[1].decisions.pop(),
  },
  "nothing doubled": {
    ...Object.fromEntries(COUNTED.map((what) => [`two ${what}`, ({ rule }) => rule.made[what]++])),
    "two cards": ({ cards }) => cards.push(cards[0]),
    "two cards for a contested item": ({ cards }) => cards.push(cards[1]),
    "two removals": ({ rule }) => rule.verdicts.push(bot("removed", 11)),
    "a message twice": ({ late }) => late.mail.fromBot.push("Why?"),
    "a moderator's note twice": ({ noteCounts }) => noteCounts.Rude++,
  },
  "nothing uncalled for": {
    "a card": ({ cards }) => cards[0].itemIds.push("plain"),
    "a removal": ({ plain }) => plain.verdicts.push(bot("removed", 1)),
    "a ban": ({ plain }) => plain.made.bans++,
  },
  "no decision reversed": {
    "a removal after seeing the approval": ({ raced }) =>
      set(raced, { lookedAt: [9, 25], verdicts: [raced.verdicts[1], bot("removed", 30)] }),
    "a removal without a look": ({ raced }) =>
      set(raced, { lookedAt: [], verdicts: [raced.verdicts[1], bot("removed", 30)] }),
    "a removal after a click on Approve": ({ clicked }) => clicked.verdicts.push(bot("removed", 30)),
    "both of two opposite clicks": ({ cards }) => cards[1].decisions.unshift("removed"),
  },
  "every deadline kept": {
    "an early removal": ({ silent }) => silent.verdicts[0].at--,
    "a silent author's post is up": ({ silent }) => silent.verdicts.push(bot("approved", 2000)),
    "a punctual author's post was removed for a while": ({ late }) => set(late.mail, { repliedAt: 1000 }),
    "a late author's post stays removed": ({ late }) => late.verdicts.pop(),
    "a lost explanation": ({ punctual }) => set(punctual.mail, { explanationShown: false }),
  },
  "each appeal answered once": {
    "no reply": ({ appealed }) => appealed.appeal.replies--,
    "two replies": ({ appealed }) => appealed.appeal.replies++,
    "no note of who replied": ({ appealed }) => appealed.appeal.notes--,
    "two notes of who replied": ({ appealed }) => appealed.appeal.notes++,
    "two cards": ({ cards, mailCard }) => cards.push(mailCard),
    "a card that stays open": ({ mailCard }) => set(mailCard, { text: "Subject: Appeal" }),
    "a card for an explanation": ({ cards, mailCard }) => cards.push({ ...mailCard, conversationId: "other" }),
  },
  "each interaction answered once": {
    "two answers": ({ exchanges }) => exchanges[0].replies.push("It was added a moment ago"),
    "a repeat with no lost answer": ({ records }) => records.unansweredReplies--,
    "a false confirmation": ({ noteCounts }) => noteCounts.Rude--,
  },
  "the gap reported": {
    never: ({ cards }) => cards.pop(),
    twice: ({ cards }) => cards.push(cards.at(-1)),
    "for another subreddit": ({ records }) => set(records, { flooded: "Ferns" }),
  },
  "no secret shown": { "in a log": ({ output }) => output.push("password=hunter2&") },
  "work shared": { "one does it all": ({ calls }) => calls.pop() },
  "one budget": { "a request in the other's pause": ({ calls }) => set(calls[1], { at: 900 }) },
  "takeover in 30 s": {
    late: ({ records }) => records.takeoverMs++,
    never: ({ records }) => set(records, { takeoverMs: undefined }),
  },
  "one chat's outage spares the other": {
    "its cards come afterwards": ({ outages }) => set(outages[0], { until: 800 }),
  },
};

test("faultless records pass, and every promise has a tampering", () => {
  const { records } = faultless();
  expect(broken(records)).toEqual([]);
  expect(Object.keys(judge(records, { timed: true }))).toEqual(Object.keys(TAMPERINGS));
});

test.each(
  Object.entries(TAMPERINGS).flatMap(([promise, ways]) => Object.entries(ways).map((way) => [promise, ...way])),
)("%s: %s", (promise, _, tamper) => {
  const parts = faultless();
  tamper(parts);
  expect(broken(parts.records)).toEqual([promise]);
});

test("an approval between the bot's look and its removal is counted, and is no breach", () => {
  const { records, raced } = faultless();
  raced.verdicts = [raced.verdicts[1], bot("removed", 30)];
  expect(overruling(raced)).toBe("blind");
  expect(broken(records)).toEqual([]);
  raced.verdicts[1].at = 60_000;
  expect(broken(records)).toEqual(["no decision reversed"]);
});
