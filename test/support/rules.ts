import { evaluate } from "../../src/features/rules/engine.ts";
import { Unavailable } from "../../src/features/rules/facts.ts";
import { loadRules } from "../../src/features/rules/format/load.ts";
import { itemShape } from "../../src/reddit/data-api/shapes.ts";
import { RegexRunner } from "../../src/text/regex-runner.ts";

export const NOW = new Date("2026-06-15T12:00:00Z");
export const daysAgo = (days) => new Date(NOW.getTime() - days * 86_400_000);

let serial = 0;

function activity(kind, { traits = {}, ...fields }) {
  const id = `${kind === "post" ? "t3" : "t1"}_n${++serial}`;
  const url = fields.url ?? null;
  return {
    id,
    kind,
    subreddit: "Plants",
    author: "Some_User",
    createdAt: NOW,
    title: `Title number ${serial}`,
    body: "",
    url,
    permalink: `https://www.reddit.com/r/Plants/comments/${id.slice(3)}/`,
    postId: kind === "post" ? id : "t3_thread",
    parentId: kind === "post" ? null : "t3_thread",
    authorId: null,
    crosspostOf: null,
    removedBy: null,
    approvedBy: null,
    deleted: false,
    score: 1,
    flairId: null,
    flairText: null,
    upvoteShare: 1,
    byOp: false,
    locked: false,
    ...fields,
    traits: {
      ...Object.fromEntries(
        ["nsfw", "spoiler", "pinned", "stickied", "distinguished", "spam", "redditMedia", "filtered"].map((flag) => [
          flag,
          false,
        ]),
      ),
      isSelf: kind === "post" && !url,
      domain: url ? new URL(url).host : "self.Plants",
      media: null,
      flairCss: null,
      flairColor: null,
      reports: [],
      ...traits,
      authorFlair: { text: null, css: null, templateId: null, color: null, ...traits.authorFlair },
    },
  };
}

export const post = (fields = {}) => activity("post", fields);
export const comment = (body = "x", fields = {}) => activity("comment", { body, ...fields });
export const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));

/** Runs the engine on given facts. `history` is newest first, without the item; `asked` lists what would cost a request. */
export async function judge(file, item, { history = [], ...given } = {}) {
  const asked = [];
  const answer = (question, value) => async () => {
    if (!asked.includes(question)) asked.push(question);
    if (value instanceof Unavailable) throw value;
    return value;
  };
  const account = {
    createdAt: daysAgo(100),
    linkKarma: 25,
    commentKarma: 75,
    totalKarma: 100,
    verified: true,
    description: "",
  };
  const facts = {
    item,
    now: given.now ?? NOW,
    sources: given.sources ?? ["newSub"],
    botName: "The_Bot",
    moderators: given.moderators ?? [],
    regexes: new RegexRunner(),
    history: async (pages) => {
      const all = [item, ...(await answer(`page ${pages}`, history)())];
      return { activities: all.slice(0, pages * 100), complete: all.length <= pages * 100 };
    },
    account: answer("account", typeof given.account === "string" ? given.account : { ...account, ...given.account }),
    isApproved: answer("approved", given.approved ?? false),
    usernotes: answer("usernotes", given.usernotes ?? []),
    record: answer("record", given.record ?? []),
    score: async () => given.score,
    isInModQueue: async () => given.queued ?? false,
    reportsAt: async () => given.earlierReports ?? [],
    dispatches: async () => given.dispatches ?? [],
    findPosts: async (search) => {
      const [kind] = Object.keys(search);
      return { activities: await answer(`${kind} ${search[kind]}`, given.found?.[kind] ?? [])(), complete: true };
    },
    topComments: (id) => answer(`comments ${id}`, given.topComments?.[id] ?? [])(),
    otherItem: (id) => answer(id, given.others?.find((other) => other.id === id) ?? new Unavailable("gone"))(),
    subreddit: (name) => answer(name, { name, nsfw: name.startsWith("nsfw"), quarantined: name.startsWith("quar") })(),
    wikiPage: (page) => answer(page, given.wiki?.[page] ?? new Unavailable(`no page ${page}`))(),
  };
  const rules = loadRules(typeof file === "string" ? file : JSON.stringify(file), given.load);
  return { results: await evaluate(rules, facts), asked, facts, rules };
}

export const kindOf = (item) => (item.kind === "post" ? "submission" : "comment");

/** The result of one rule, alone in a check. */
export async function tryRule(rule, item, given) {
  const { results, asked } = await judge([{ name: "c", kind: kindOf(item), rules: [rule] }], item, given);
  return { ...results[0].rules[0], asked };
}

export const triggers = async (rule, item, given) => (await tryRule(rule, item, given)).outcome === "triggered";

/** Judges a case that holds Reddit's own JSON, as ContextMod's recorded decisions do. */
export function judgeRecorded({ rules, item, history, account: { data }, usernotes = [], ...given }) {
  const now = new Date((item.data.created_utc + 5) * 1000);
  return judge(rules, itemShape.parse(item), {
    now,
    history: history.map((activity) => itemShape.parse(activity)),
    account: {
      createdAt: new Date(data.created_utc * 1000),
      linkKarma: data.link_karma,
      commentKarma: data.comment_karma,
      totalKarma: data.total_karma,
      verified: data.has_verified_email,
    },
    usernotes: usernotes.map(({ type, daysOld }) => ({
      type,
      text: "",
      link: null,
      createdAt: new Date(+now - daysOld * 86_400_000),
    })),
    sources: [item.kind === "t3" ? "newSub" : "newComm"],
    wiki: given.wiki,
    queued: given.inModQueue,
    approved: given.contributor,
  });
}

export function problemsOf(text, options) {
  try {
    loadRules(text, options);
  } catch (error) {
    if (error.problems) return error.problems;
    throw error;
  }
  return [];
}
