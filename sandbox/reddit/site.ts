import { randomUUID } from "node:crypto";
import { type BanDraft, bansInForce, banUser, unbanUser } from "./bans.ts";
import { randomId } from "./ids.ts";
import {
  type Account,
  type AccountState,
  ADMINS,
  AUTOMODERATOR,
  type Ban,
  type Comment,
  type Conversation,
  type Flair,
  type LogEntry,
  type ModmailMessage,
  type ModNote,
  type Mute,
  type Post,
  type RemovalReason,
  type Subreddit,
  type Thing,
  type WikiPage,
} from "./model.ts";
import {
  type Decision,
  type DecisionOptions,
  decide,
  type LogEntryDraft,
  markRemoved,
  setReportsIgnored,
  writeLog,
} from "./moderation.ts";
import {
  addMessage,
  archiveConversation,
  type ConversationDraft,
  type MessageDraft,
  startConversation,
  unarchiveConversation,
} from "./modmail.ts";
import { type MuteDraft, mutesInForce, muteUser } from "./mutes.ts";
import { type CommentDraft, deleteThing, editText, type PostDraft, publishComment, publishPost } from "./publishing.ts";
import { fileReport, flag } from "./queue.ts";
import type { Store } from "./store.ts";
import type { ThrottleOptions } from "./throttles.ts";
import { reviseWiki } from "./wiki.ts";

interface SubredditOptions {
  moderators?: string[];
  /** Default: ["all"]. */
  botPermissions?: string[];
  /** Default: true. */
  botIsModerator?: boolean;
  nsfw?: boolean;
  quarantined?: boolean;
}

type AccountDetails = Partial<
  Pick<Account, "createdAt" | "postKarma" | "commentKarma" | "verified" | "description" | "profileOmitsRemoved">
>;

type ModNoteDraft = Pick<ModNote, "subreddit" | "user" | "operator" | "note"> & Partial<ModNote>;

/** What people, and Reddit itself, do on the site. The records that it returns are live and may be changed. */
export class Site {
  readonly #store: Store;

  constructor(store: Store) {
    this.#store = store;
  }

  get botName(): string {
    return this.#store.bot.name;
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
    subreddit.nsfw = options.nsfw ?? false;
    subreddit.quarantined = options.quarantined ?? false;
    return subreddit;
  }

  subreddit(name: string): Subreddit {
    return this.#store.subreddit(name);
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

  edit(fullname: string, body: string, options?: { votes: number }): void {
    editText(this.#store, this.thing(fullname), body, options);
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

  account(name: string, details: AccountDetails = {}): Account {
    return Object.assign(this.#store.ensureAccount(name), details);
  }

  moderate(fullname: string, decision: Decision, moderator: string, options?: DecisionOptions): void {
    decide(this.#store, this.thing(fullname), decision, moderator, options);
  }

  /** AutoModerator, or an app through Devvit's `filter()`, holds an item for review. The log shows an ordinary removal. */
  filter(fullname: string, { by = AUTOMODERATOR, ...options }: DecisionOptions & { by?: string } = {}): void {
    decide(this.#store, this.thing(fullname), "remove", by, { ...options, keepReports: true });
    this.thing(fullname).filtered = true;
    flag(this.#store, this.thing(fullname));
    if (by === AUTOMODERATOR) this.#store.events.emit("thing", "Filter", this.thing(fullname));
  }

  /** Reddit's own filter writes no log entry, and gives no time of removal on a comment. */
  spamFilter(fullname: string): void {
    const thing = this.thing(fullname);
    markRemoved(thing, true, thing.kind === "t3" ? new Date() : null, true);
    flag(this.#store, thing);
  }

  /** Reddit's admins remove an item, and put one of their notices in place of its text. */
  takeDown(fullname: string, notice = "[ Removed by Reddit ]", options?: DecisionOptions): void {
    const thing = this.thing(fullname);
    this.moderate(fullname, "remove", ADMINS, options);
    thing.body = notice;
    if (thing.kind === "t3") thing.title = "[ Removed by Reddit ]";
  }

  /** Without `moderator` it is a user's report. */
  report(fullname: string, reason: string | null, { moderator }: { moderator?: string } = {}): void {
    fileReport(this.#store, this.thing(fullname), reason, moderator);
  }

  ignoreReports(fullname: string, moderator = "a_moderator"): void {
    setReportsIgnored(this.#store, this.thing(fullname), true, moderator);
  }

  editWiki(subreddit: string, page: string, text: string, by: string): WikiPage {
    return reviseWiki(this.#store, this.#store.subreddit(subreddit), { page, text, by });
  }

  wikiPage(subreddit: string, page: string): WikiPage | undefined {
    return this.#store.subreddit(subreddit).wiki.get(page.toLowerCase());
  }

  ban(draft: BanDraft): Ban {
    return banUser(this.#store, draft);
  }

  /** Those in force. */
  bans(subreddit: string): Ban[] {
    return bansInForce(this.#store.subreddit(subreddit));
  }

  unban(subreddit: string, user: string, moderator: string): void {
    unbanUser(this.#store, this.#store.subreddit(subreddit), user, moderator);
  }

  mute(draft: MuteDraft): Mute {
    return muteUser(this.#store, draft);
  }

  /** Those in force. */
  mutes(subreddit: string): Mute[] {
    return mutesInForce(this.#store.subreddit(subreddit));
  }

  approveUser(subreddit: string, user: string): void {
    this.#store.subreddit(subreddit).approvedUsers.set(this.account(user).name, new Date());
  }

  addRemovalReason(subreddit: string, title: string, message: string): RemovalReason {
    const reason = { id: randomUUID(), title, message };
    this.#store.subreddit(subreddit).removalReasons.push(reason);
    return reason;
  }

  addModNote(draft: ModNoteDraft): ModNote {
    const note = { label: null, redditId: null, createdAt: new Date(), ...draft, user: this.account(draft.user).name };
    this.modNotes.push(note);
    return note;
  }

  /** The bot is refused a template that was never added. Returns its id. */
  addFlairTemplate(subreddit: string, kind: "post" | "user", { id = randomUUID(), ...flair }: Flair): string {
    this.#store.subreddit(subreddit).flairTemplates[kind].push({ id, ...flair });
    return id;
  }

  setUserFlair(subreddit: string, user: string, flair: Flair | null): void {
    this.#store.subreddit(subreddit).userFlair.set(this.account(user).name, flair);
  }

  userFlair(subreddit: string, user: string): Flair | null {
    return this.#store.subreddit(subreddit).userFlair.get(this.account(user).name) ?? null;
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
    deleteThing(this.#store, this.thing(fullname));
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

  unarchiveModmail(conversationId: string, moderator: string): void {
    unarchiveConversation(this.#store, this.#store.conversation(conversationId), moderator);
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
