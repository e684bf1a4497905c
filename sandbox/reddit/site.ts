import { randomId } from "./ids.ts";
import {
  type Account,
  type AccountState,
  AUTOMODERATOR,
  type Comment,
  type Conversation,
  type LogEntry,
  type ModmailMessage,
  type ModNote,
  type Post,
  type Subreddit,
  type Thing,
} from "./model.ts";
import {
  type Decision,
  type DecisionOptions,
  decide,
  type LogEntryDraft,
  markRemoved,
  writeLog,
} from "./moderation.ts";
import {
  addMessage,
  archiveConversation,
  type ConversationDraft,
  type MessageDraft,
  startConversation,
} from "./modmail.ts";
import { type CommentDraft, type PostDraft, publishComment, publishPost } from "./publishing.ts";
import type { Store } from "./store.ts";
import type { ThrottleOptions } from "./throttles.ts";

export interface SubredditOptions {
  moderators?: string[];
  /** Default: ["all"]. */
  botPermissions?: string[];
  /** Default: true. */
  botIsModerator?: boolean;
}

/** What people, and Reddit itself, do on the site. The records that it returns are live and may be changed. */
export class Site {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  get modNotes(): ModNote[] {
    return this.#store.modNotes;
  }

  get conversations(): Conversation[] {
    return this.#store.conversations;
  }

  addSubreddit(name: string, options: SubredditOptions = {}): Subreddit {
    const subreddit = this.#store.ensureSubreddit(name);
    subreddit.moderators = (options.moderators ?? []).map((moderator) => this.account(moderator).name);
    subreddit.botPermissions = options.botPermissions ?? ["all"];
    subreddit.botIsModerator = options.botIsModerator ?? true;
    return subreddit;
  }

  setBotModerator(subreddit: string, isModerator: boolean): void {
    this.#store.subreddit(subreddit).botIsModerator = isModerator;
  }

  setBotPermissions(subreddit: string, permissions: string[]): void {
    this.#store.subreddit(subreddit).botPermissions = permissions;
  }

  /** A private subreddit also locks the bot out. */
  setPrivate(subreddit: string, isPrivate: boolean): void {
    this.#store.subreddit(subreddit).isPrivate = isPrivate;
  }

  /** A subreddit that was never added is created, without the bot as a moderator. */
  post(draft: PostDraft): Post {
    return publishPost(this.#store, draft);
  }

  comment(draft: CommentDraft): Comment {
    return publishComment(this.#store, draft);
  }

  thing(fullname: string): Thing {
    return this.#store.thing(fullname);
  }

  /** Oldest first, at every depth, removed and deleted ones included. */
  commentsOn(postFullname: string): Comment[] {
    const post = this.thing(postFullname);
    if (post.kind !== "t3") throw new Error(`${postFullname} is not a post`);
    return this.#store.commentsOn(post);
  }

  account(name: string): Account {
    return this.#store.ensureAccount(name);
  }

  moderate(fullname: string, decision: Decision, moderator: string, options?: DecisionOptions): void {
    decide(this.#store, this.thing(fullname), decision, moderator, options);
  }

  /** AutoModerator holds an item for review. The log shows an ordinary removal. */
  filter(fullname: string, options?: DecisionOptions): void {
    this.moderate(fullname, "remove", AUTOMODERATOR, options);
    this.thing(fullname).filtered = true;
  }

  /** Reddit's own filter writes no log entry, and gives no time of removal on a comment. */
  spamFilter(fullname: string): void {
    const thing = this.thing(fullname);
    markRemoved(thing, true, thing.kind === "t3" ? new Date() : null, true);
  }

  /** Changes nothing but the log. The target need not exist. */
  logEntry(draft: LogEntryDraft): LogEntry {
    return writeLog(this.#store, draft);
  }

  /** Keeps an item out of its subreddit's listing until `reveal`, as when listings lag. */
  hide(fullname: string): void {
    this.thing(fullname).lagging = true;
  }

  reveal(fullname: string): void {
    this.thing(fullname).lagging = false;
  }

  /** Moves an item to the top of its subreddit's listing. It keeps its time of creation. */
  bump(fullname: string): void {
    const thing = this.thing(fullname);
    this.#store.listingOf(thing).moveToTop(thing);
  }

  deleteThing(fullname: string): void {
    const thing = this.thing(fullname);
    if (thing.kind === "t1" && !thing.deleted) thing.post.commentCount -= 1;
    thing.deleted = true;
  }

  /** The account's texts stay up, without its name. */
  deleteAccount(name: string): void {
    this.account(name).state = "deleted";
  }

  setAccountState(name: string, state: AccountState): void {
    this.account(name).state = state;
  }

  /** Merges `patch` over the item's JSON. A value of undefined leaves its field out. */
  corrupt(fullname: string, patch: Record<string, unknown>): void {
    Object.assign(this.thing(fullname).patch, patch);
  }

  /** Returns a path that redirects to the item, like the links from Reddit's apps. */
  shareLink(fullname: string, under: "r" | "u" | "user" = "r"): string {
    const thing = this.thing(fullname);
    const code = `${randomId(5).toUpperCase()}${randomId(5)}`;
    this.#store.shared.set(code, thing);
    return `/${under}/${under === "r" ? thing.subreddit : thing.author}/s/${code}`;
  }

  startModmail(draft: ConversationDraft): Conversation {
    return startConversation(this.#store, draft);
  }

  replyToModmail(conversationId: string, draft: MessageDraft): ModmailMessage {
    return addMessage(this.#store, this.#store.conversation(conversationId), draft);
  }

  /** Acts as the subreddit's first moderator. */
  archiveModmail(conversationId: string): void {
    const conversation = this.#store.conversation(conversationId);
    const [moderator = "a_moderator"] = this.#store.subreddit(conversation.subreddit).moderators;
    archiveConversation(this.#store, conversation, moderator);
  }

  refuseMessages(user: string): void {
    this.account(user).refusesMessages = true;
  }

  /** Answers RATELIMIT to writes whose "METHOD /path" matches. Returns a function that lifts the throttle. */
  throttleWrites(match: RegExp, options?: ThrottleOptions): () => void {
    return this.#store.throttles.add(match, options);
  }

  omitCreatedThings(subreddit: string): void {
    this.#store.subreddit(subreddit).omitsCreatedThings = true;
  }
}
