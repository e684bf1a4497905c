import type { ColumnType, Generated, GeneratedAlways } from "kysely";
import type { MailFolder } from "../../reddit/modmail.ts";
import type { Json } from "../../store/db/tables.ts";
import type { Draft } from "./drafts.ts";
import type { Outcome } from "./outcome.ts";
import type { Thread } from "./thread.ts";

export interface MailConversationsTable {
  id: string;
  subreddit: string;
  subredditKey: string;
  /** Its time and folder when the poll last listed it. Without a folder, its next listing counts as a change. */
  listedAt: Date;
  listedIn: MailFolder | null;
  /** Of the user's message that brought it here. */
  firstReplyAt: Date;
  /** When a reading was last made or queued. */
  readAt: Generated<Date>;
  /** Null until it has been read. */
  thread: ColumnType<Thread | null, never, string>;
  userKey: GeneratedAlways<string | null>;
  /** When `thread` got its latest message. Null once the texts are erased. */
  textSince: Date | null;
}

/** A conversation gets a further card when its user writes after the last one has closed. */
export interface MailCardsTable {
  id: Generated<string>;
  conversationId: string;
  subredditKey: string;
  /** The user's latest message that it stands for. */
  messageId: string;
  /** When the user wrote. */
  openedAt: Date;
  closedAt: Date | null;
  outcome: ColumnType<Outcome | null, never, string | null>;
}

declare module "../../store/db/tables.ts" {
  interface Tables {
    mailConversations: MailConversationsTable;
    mailCards: MailCardsTable;
    mailDrafts: { conversationId: string; moderator: string; draft: Json<Draft>; savedAt: Date };
  }
}
