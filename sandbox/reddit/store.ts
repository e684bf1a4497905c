import { EventEmitter } from "node:events";
import { randomId } from "./ids.ts";
import {
  type Account,
  BOT_NAME,
  botModerates,
  type Comment,
  type Conversation,
  type LogEntry,
  type ModNote,
  type Post,
  type Subreddit,
  type Thing,
} from "./model.ts";
import { Throttles } from "./throttles.ts";
import { Timeline } from "./timeline.ts";

const YEAR_MS = 365 * 86_400_000;

interface SiteEvents {
  thing: [event: "Create" | "Update" | "Delete" | "Filter", thing: Thing];
  log: [entry: LogEntry];
}

/** Everything on the site. Names are matched without case and keep their first spelling. */
export class Store {
  readonly bot = { name: BOT_NAME };
  /** What Devvit's triggers tell of. */
  readonly events = new EventEmitter<SiteEvents>();
  readonly modNotes: ModNote[] = [];
  readonly conversations: Conversation[] = [];
  readonly throttles = new Throttles();
  /** By share code. */
  readonly shared = new Map<string, Thing>();
  readonly #accounts = new Map<string, Account>();
  readonly #subreddits = new Map<string, Subreddit>();
  readonly #things = new Map<string, Thing>();

  constructor() {
    this.ensureAccount(BOT_NAME);
  }

  findAccount(name: string): Account | undefined {
    return this.#accounts.get(name.toLowerCase());
  }

  allAccounts(): Account[] {
    return [...this.#accounts.values()];
  }

  ensureAccount(name: string): Account {
    const account = this.findAccount(name) ?? {
      id: randomId(8),
      name,
      state: "active",
      createdAt: new Date(Date.now() - YEAR_MS),
      postKarma: 100,
      commentKarma: 100,
      verified: true,
      description: "",
      refusesMessages: false,
      profileOmitsRemoved: false,
      pinned: [],
      history: new Timeline(),
    };
    this.#accounts.set(name.toLowerCase(), account);
    return account;
  }

  findSubreddit(name: string): Subreddit | undefined {
    return this.#subreddits.get(name.toLowerCase());
  }

  subreddit(name: string): Subreddit {
    const subreddit = this.findSubreddit(name);
    if (!subreddit) throw new Error(`The sandbox has no r/${name}`);
    return subreddit;
  }

  /** A subreddit created here is one that the bot does not moderate. */
  ensureSubreddit(name: string): Subreddit {
    const subreddit = this.findSubreddit(name) ?? {
      id: randomId(6),
      name,
      createdAt: new Date(Date.now() - YEAR_MS),
      bot: this.bot,
      moderators: [],
      botIsModerator: false,
      botPermissions: ["all"],
      isPrivate: false,
      omitsCreatedThings: false,
      posts: new Timeline(),
      comments: new Timeline(),
      log: new Timeline(),
      flagged: new Timeline(),
      edited: new Timeline(),
      nsfw: false,
      quarantined: false,
      wiki: new Map(),
      removalReasons: [],
      flairTemplates: { post: [], user: [] },
      bans: new Map(),
      mutes: new Map(),
      approvedUsers: new Map(),
      userFlair: new Map(),
    };
    this.#subreddits.set(name.toLowerCase(), subreddit);
    return subreddit;
  }

  allSubreddits(): Subreddit[] {
    return [...this.#subreddits.values()];
  }

  moderatedByBot(): Subreddit[] {
    return this.allSubreddits().filter(botModerates);
  }

  allPosts(): Post[] {
    return [...this.#things.values()].filter((thing) => thing.kind === "t3");
  }

  findThing(fullname: string): Thing | undefined {
    return this.#things.get(fullname);
  }

  thing(fullname: string): Thing {
    const thing = this.findThing(fullname);
    if (!thing) throw new Error(`The sandbox has no ${fullname}`);
    return thing;
  }

  addThing(thing: Thing): void {
    if (this.#things.has(thing.fullname)) throw new Error(`The sandbox already has ${thing.fullname}`);
    this.#things.set(thing.fullname, thing);
    this.listingOf(thing).add(thing, thing.createdAt);
    this.ensureAccount(thing.author).history.add(thing, thing.createdAt);
    this.events.emit("thing", "Create", thing);
  }

  listingOf(thing: Thing): Timeline<Thing> {
    const subreddit = this.subreddit(thing.subreddit);
    return thing.kind === "t3" ? subreddit.posts : subreddit.comments;
  }

  /** Oldest first. */
  commentsOn(post: Post): Comment[] {
    return [...Timeline.newestFirst([this.subreddit(post.subreddit).comments])]
      .filter((thing): thing is Comment => thing.kind === "t1" && thing.post === post)
      .reverse();
  }

  findConversation(id: string): Conversation | undefined {
    return this.conversations.find((conversation) => conversation.id === id);
  }

  conversation(id: string): Conversation {
    const conversation = this.findConversation(id);
    if (!conversation) throw new Error(`The sandbox has no conversation ${id}`);
    return conversation;
  }
}
