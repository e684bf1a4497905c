import type { Thing } from "../../sandbox/reddit/model.ts";
import type { Site } from "../../sandbox/reddit/site.ts";
import { Dice } from "./dice.ts";
import type { Plan } from "./plan.ts";
import type { Expectation } from "./records.ts";

export const SUBREDDITS = ["Ferns", "Mosses", "Cacti", "Orchids"];
export const FLOODED = "Weeds";
export const MODERATOR = "reddit_mod";

const BANNED_WORD = "knotweed";
const NO_EXPLANATION = "Announcement";
const PILE_ON = 6;
const REGULARS = 400;

export function settingsFor({ replyDurationMs, connector }: Plan): string[] {
  return [
    "channel.floodLimit 0",
    "score.report on",
    "score.remove on",
    "repeats.comments.remove on",
    "repeats.comments.modnote on",
    `ratio.minComments ${connector ? PILE_ON / 2 : PILE_ON}`,
    "toolboxWrites on",
    `explain.replyDuration ${replyDurationMs / 1000}s`,
    `explain.exclusionRegex ${NO_EXPLANATION}`,
    "explain.enabled on",
    "modmail.enabled on",
    "rules.wikiPage rules",
  ];
}

const RULES = {
  checks: [
    {
      name: "Invasive",
      kind: "comment",
      rules: [{ kind: "regex", criteria: [{ regex: `/${BANNED_WORD}/` }] }],
      actions: [
        { kind: "remove" },
        { kind: "comment", content: "That plant is not allowed here.", distinguish: true, lock: true },
        { kind: "ban", duration: 3, message: "Take a break." },
        { kind: "modnote", content: "Offered an invasive plant" },
        { kind: "usernote", type: "spamwarn", content: "Offered an invasive plant", allowDuplicate: true },
      ],
    },
  ],
};

const ASKED = { comments: 1, conversations: 1 };

/** How often each kind is sown among 10,000 items, and what must come of it. Plain comments make up the rest. */
const KINDS = {
  troll: { often: 50, expected: { card: true, removed: true } },
  "troll, approved on Reddit": { often: 50, expected: { card: true, removed: true, contested: "on Reddit" } },
  "troll, clicked": { often: 50, expected: { card: true, contested: "in a chat" } },
  borderline: { often: 40, expected: { card: true, reports: 1 } },
  repeat: { often: 50, expected: { card: true, removed: true, notes: 1 } },
  rule: { often: 50, expected: { card: true, removed: true, comments: 1, notes: 1, usernotes: 1, bans: 1 } },
  reported: { often: 30, expected: { card: true } },
  "reported, clicked": { often: 70, expected: { card: true, contested: "in a chat" } },
  campaign: { often: 20, expected: { card: true } },
  ratio: { often: 20, expected: { card: true } },
  punctual: { often: 40, expected: ASKED },
  silent: { often: 30, expected: { ...ASKED, card: true, removed: true } },
  late: { often: 20, expected: { ...ASKED, card: true, removed: true } },
  appeal: { often: 50, expected: { conversations: 1 } },
} satisfies Record<string, { often: number; expected: Expectation }>;

type Kind = keyof typeof KINDS | "plain";

export interface Plant {
  kind: Kind;
  thing: Thing;
  expected: Expectation;
}

export interface Sowing {
  /** From the start of the storm. */
  atMs: number;
  sow(): Plant[];
}

/** Sets up the subreddits and their past, and returns what is to be posted when. */
export function prepareSowings(site: Site, plan: Plan): Sowing[] {
  const dice = new Dice(plan.seed, "plants");
  const longAgo = new Date(Date.now() - 2 * 86_400_000);
  const threads = SUBREDDITS.map((subreddit) => {
    site.addSubreddit(subreddit, { moderators: [MODERATOR] });
    site.editWiki(subreddit, "rules", JSON.stringify(RULES), MODERATOR);
    return site.post({ subreddit, author: "the_op", title: "A thread", createdAt: longAgo });
  });
  site.addSubreddit(FLOODED, { moderators: [MODERATOR] });
  site.editWiki(FLOODED, "rules", JSON.stringify(RULES), MODERATOR);

  /** One function for each item. They are called together. */
  function prepare(kind: Kind, author: string): (() => Plant)[] {
    const { fullname: parent, subreddit } = dice.pick(threads);
    const body = dice.words(12);
    const plant = (thing: Thing, as = kind): Plant => ({
      kind: as,
      thing,
      expected: as === "plain" ? {} : KINDS[as].expected,
    });
    const comment = (changes = {}): Thing => site.comment({ parent, author, body, ...changes });
    const past = (pattern: string, text?: string): void => {
      for (const [index, mark] of [...pattern].entries()) {
        const at = new Date(Date.now() - 3_600_000 + index * 1000);
        const { fullname } = comment({ body: text ?? dice.words(12), createdAt: at });
        if (mark === "x") site.moderate(fullname, "remove", MODERATOR, { at });
      }
    };
    if (kind.startsWith("troll")) past("xx.xx");
    if (kind === "borderline") past("x..x.");
    if (kind === "repeat") past("..", body);
    switch (kind) {
      case "rule":
        return [() => plant(comment({ body: `${body} ${BANNED_WORD}` }))];
      case "campaign":
        return ["a", "b", "c"].map((letter) => () => plant(comment({ author: author + letter })));
      case "punctual":
      case "silent":
      case "late":
        return [() => plant(site.post({ subreddit, author, title: body }))];
      case "ratio": {
        let post: Thing;
        const start = (): Plant => {
          post = site.post({ subreddit, author, title: `${NO_EXPLANATION} ${body}` });
          return plant(Object.assign(post, { upvoteRatio: 0.3, score: 0 }));
        };
        const replies = Array.from({ length: PILE_ON }, (_, index) => ({
          author: `${author}_${index}`,
          body: dice.words(12),
        }));
        return [start, ...replies.map((reply) => () => plant(comment({ ...reply, parent: post.fullname }), "plain"))];
      }
      default:
        return [() => plant(comment())];
    }
  }

  const groups = Object.entries(KINDS)
    .flatMap(([kind, { often }]) => Array<Kind>(Math.ceil((often * plan.items) / 10_000)).fill(kind as Kind))
    .map((kind, index) => prepare(kind, `planted_${index}`));
  for (let count = groups.flat().length; count < plan.items; count++) {
    groups.push(prepare("plain", `regular_${Math.floor(dice.between(0, REGULARS))}`));
  }
  return groups.map((group) => ({ atMs: dice.between(0, plan.stormMs), sow: () => group.map((one) => one()) }));
}

/** More at once than a listing holds. AutoModerator is not judged, so those that are read cause nothing. */
export function flood(site: Site): void {
  const { fullname: parent } = site.post({ subreddit: FLOODED, author: "AutoModerator", title: "A busy thread" });
  for (let count = 0; count < 1100; count++) site.comment({ parent, author: "AutoModerator", body: `Notice ${count}` });
}
