import type { RawBuilder } from "kysely";
import type { Card, Line } from "../chat/card.ts";
import type { ChatButtonHandler, ChatCommand, ChatOption } from "../chat/command.ts";
import type { ChatModerator, ChatPlatform, PlatformName } from "../chat/platform.ts";
import type { Log } from "../log.ts";
import type { Reddit } from "../reddit/reddit.ts";
import type { ItemChange } from "../store/items/item-changes.ts";
import type { CardRef, Queue } from "../store/jobs/queues.ts";
import type { Catalogue } from "../store/settings/catalogue.ts";
import type { Section, SettingValues, StoredSettings } from "../store/settings/section.ts";
import type { Db, Store } from "../store/store.ts";
import type { Permission } from "../store/subreddits/roster.ts";
import { type ActionResult, type Finding, groupOf } from "./cases/events.ts";
import type { Action } from "./cases/settle-action.ts";
import type { CaseState } from "./cases/state.ts";
import type { Check, Subject, Trial } from "./check.ts";
import type { MailRound, MailWish } from "./mail-reader.ts";
import type { Pace } from "./pace.ts";

/** What every job, command and button is handed. */
export interface Services {
  store: Store;
  reddit: Reddit;
  log: Log;
  pace: Pace;
  features: readonly Feature[];
}

/** All that a feature tells the rest of Modroom. Jobs can run twice, so every function must be safe to repeat. */
export interface Feature {
  /** Stored with its findings and actions, so it never changes. A finding may add a colon and a name of its own. */
  name: string;
  settings?: readonly Section[];
  /** The name by which routes know its cards. For findings on an item's card, that is `name`. */
  cardKind?: string;
  /** Cards other than an item's own. */
  cards?: CardSource[];
  /** An id must work for good, since cards stay in channels. */
  buttons?: readonly ButtonHandler[];
  /** Stands on every item's card, as the button `name:caseId`. */
  caseButton?: { name: string; label: string };
  workers?: Worker[];
  /** Work that several features list under one name runs once. */
  recurring?: Recurring[];
  /** Its share in `modmailPoll`, which must be among its `recurring`. */
  mail?: {
    wants(services: Services): Promise<MailWish[]>;
    notice(services: Services, round: MailRound): Promise<void>;
  };
  /** What the bot needs in a subreddit with these settings, beyond what it always does. */
  permissions?(settings: SettingValues): Permission[];

  check?: Check;
  /** For `/config try`. A setting that changes what is measured, such as a window, can have none. */
  trials?: Trial[];
  /** For a feature that keeps state. To ask Reddit, it queues a job from here. */
  onNewItems?(services: Services, subjects: Subject[]): Promise<void>;
  onEditedItems?(services: Services, subjects: Subject[], change: ItemChange): Promise<void>;
  /** After anything happened to these items: an approval, a removal, an action, an edit or a deletion. */
  onUpdatedItems?(services: Services, itemIds: string[]): Promise<void>;
  /** For an item with a new report or hold, in the transaction that records it. Needs `needsModQueue`. */
  onQueuedItem?(store: Store, subject: Subject): Promise<void>;
  needsModQueue?(db: Db, subreddit: string, settings: SettingValues): Promise<boolean>;

  /** Asked just before an automatic action is sent, for a finding of this feature. By default `check` judges again. */
  stillProposes?(services: Services, question: Recheck): Promise<boolean>;
  /** The same for a feature whose actions follow from a state of its own. No other finding can keep them alive. */
  stillWantsAction?(services: Services, action: Action): Promise<boolean>;
  /** Why a moderator's action must no longer be sent, if so. Asked of every feature, and may read Reddit. */
  objectionToClick?(services: Services, action: Action): Promise<string | undefined>;
  /** For every action that the outbox has ended, in the transaction that records it. */
  onSettledAction?(store: Store, action: Action, result: ActionResult): Promise<void>;
  /** By default a pause drops an automatic action. One that `waits` is sent at the resume. */
  effectOfPause?(db: Db, action: Action, paused: boolean): Promise<"waits" | "dropped" | undefined>;
  /** Its actions may remove what a filter holds, and approve what is reported again. */
  clearsModQueue?: true;

  /** Erases its copies of these items' text, which is `deleted` or has merely had its time. Returns the items whose cards have changed. */
  erase?(db: Db, itemIds: readonly string[], deleted: boolean): Promise<string[]>;
  /** A table of what it keeps beyond the text. Each row's `item_id` is read again now and then, to notice its deletion. */
  erasesOnDeletion?: string;
  /** Erases up to `limit` texts that run on a clock of their own. Returns the cards that showed them. */
  eraseExpired?(db: Db, expired: Expired, limit: number): Promise<CardRef[]>;
  /** Erases a user's name where it keeps one apart from their items, and with `textToo` what they wrote there. */
  eraseUser?(db: Db, userKey: string, textToo: boolean): Promise<CardRef[]>;
  /** For a finding whose evidence, and not only its `quotes`, can hold users' text. */
  erasedEvidence?(evidence: Line[]): Line[];
  /** Its findings' `quotes` are reports and not the item's words, so they stay on the card of a masked item. */
  quotesReports?: true;
  /** What its advisory finding says once the item is deleted. */
  findingWhenDeleted?: Finding;
  prune?(pruning: Pruning): Promise<void>;
  /** A condition on `items`: those of a watched subreddit that it needs beyond `privacy.keepHistory`. */
  keepsItems?(settings: StoredSettings): RawBuilder<boolean>;
}

export interface CardSource {
  /** Stored with the card's jobs. */
  name: string;
  /** Has a row with the card's `id`, a UUID. Where the card was posted is pruned once that row has gone. */
  table: string;
  /** Has the `id` of each card that waits in `/queue`. `table` then needs `opened_at`. */
  openTable?: string;
  /** The column of `table` with its subreddit's key, for a card that has no rows in `cardItems`. */
  subredditColumn?: string;
  /** It is posted even in a flood. */
  ignoresFloodLimit?: true;
  /** The last two are given when it is drawn for a channel. `linkToCard` leads to another card in the same chat. */
  draw(
    db: Db,
    id: string,
    features: readonly Feature[],
    platform?: PlatformName,
    linkToCard?: (cardId: string) => Promise<string | undefined>,
  ): Promise<Card | undefined>;
}

export interface Worker<Job extends object = object> {
  queue: Queue<Job>;
  /** A chain gets its first job this long after the start. */
  startAfterPolls?: number;
  run(services: Services, job: Job): Promise<void>;
}

export interface Recurring {
  /** Of its queue. */
  name: string;
  /** From the end of one round to the start of the next. */
  everyPolls: number;
  /** For one that asks Reddit in most rounds: its pace while requests are scarce. It slows further if they run out. */
  everyPollsWhenScarce?: number;
  /** Completes "Modroom cannot …". */
  purpose: string;
  round(services: Services): Promise<void>;
}

export interface Recheck {
  action: Action;
  /** The name of the finding that is asked about. Checks that want the same removal or report share one action. */
  check: string;
  subject: Subject;
  state: CaseState;
}

/** A condition: the time in `column` is too long ago for that subreddit. Without one, the team's setting holds. */
export type Expired = (column: string, subreddit?: string) => RawBuilder<boolean>;

export interface Pruning {
  db: Db;
  expired: Expired;
  /** Deletes in batches. `lock` takes the cases lock for each. */
  remove(
    table: string,
    where: RawBuilder<unknown>,
    how?: { from?: RawBuilder<unknown>; lock?: boolean },
  ): Promise<void>;
}

/** What a command or a button is handed. */
export interface Context extends Services {
  chats: readonly ChatPlatform[];
  commands: readonly Command[];
  catalogue: Catalogue;
  moderator: ChatModerator;
}

export type Command<Values = Record<string, unknown>> = ChatCommand<Values, Context>;
export type Option<T> = ChatOption<T, Context>;
export type ButtonHandler = ChatButtonHandler<Context>;

export function defineCommand<Values>(command: Command<Values>): Command<Values> {
  return command;
}

export function defineWorker<Job extends object>(queue: Queue<Job>, run: Worker<Job>["run"]): Worker<Job> {
  return { queue, run };
}

/** The feature behind a finding's or an action's check. */
export function featureOf(features: readonly Feature[], check: string): Feature | undefined {
  return features.find(({ name }) => name === groupOf(check));
}

export function cardSourcesOf(features: readonly Feature[]): CardSource[] {
  return features.flatMap(({ cards = [] }) => cards);
}

export function cardSourceNamed(features: readonly Feature[], name: string): CardSource | undefined {
  return cardSourcesOf(features).find((source) => source.name === name);
}

export function permissionsFor(features: readonly Feature[], settings: SettingValues): Permission[] {
  return features.flatMap(({ permissions }) => permissions?.(settings) ?? []);
}
