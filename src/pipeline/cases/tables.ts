import type { ColumnType, Generated, GeneratedAlways } from "kysely";
import type { Json } from "../../store/db/tables.ts";
import type { ActionRequest, ActionStatus, Actor, CaseEvent, Created, Outcome } from "./events.ts";

export interface ActionsTable {
  id: Generated<string>;
  caseId: string | null;
  /** The card of several items on which it was asked for, if any. */
  cardId: string | null;
  subreddit: string;
  itemId: string | null;
  request: Json<ActionRequest>;
  actor: Json<Actor>;
  undo: boolean;
  status: Generated<ActionStatus>;
  reason: string | null;
  created: ColumnType<Created | null, never, string | null>;
  /** It is queued once that action has ended. */
  afterId: string | null;
  /** It is skipped unless that action was done. */
  needsId: string | null;
  attempts: Generated<number>;
  /** When the first attempt that may have reached Reddit was sent. */
  sentAt: Date | null;
  /** Null once the texts and the name in `request` have been blanked. */
  textSince: Generated<Date | null>;
  createdAt: Generated<Date>;
}

export interface VerdictsTable {
  id: GeneratedAlways<string>;
  /** Orders verdicts of the same second. */
  seq: Generated<string>;
  itemId: string;
  outcome: Outcome;
  actor: Json<Actor>;
  undo: boolean;
  /** It only confirmed an earlier removal, and that confirmation was undone. */
  cancelled: Generated<boolean>;
  at: Date;
  logId: string | null;
  actionId: string | null;
  /** Why the mod log says that it was removed, until that is erased. */
  reason: string | null;
  reasonSince: Date | null;
}

declare module "../../store/db/tables.ts" {
  interface Tables {
    cases: {
      id: Generated<string>;
      cardId: Generated<string>;
      itemId: string;
      open: Generated<boolean>;
      openedAt: Generated<Date>;
    };
    caseEvents: {
      id: GeneratedAlways<string>;
      caseId: string;
      at: Generated<Date>;
      event: Json<CaseEvent>;
      /** Its finding has lost its quotes. */
      erased: Generated<boolean>;
    };
    actions: ActionsTable;
    verdicts: VerdictsTable;
    pauses: {
      pausedAt: Generated<Date>;
      pausedBy: Json<Actor>;
      resumedAt: Date | null;
      resumedBy: ColumnType<Actor | null, never, string>;
    };
    /** The items that a card other than their case's shows. It is drawn again whenever one of them changes. */
    cardItems: { seq: GeneratedAlways<string>; source: string; cardId: string; itemId: string };
    /** Each card's `context`, for as long as it has one. `waiting` until that has been looked up. */
    cardContexts: {
      cardId: string;
      source: string;
      subreddit: string;
      authorKey: string | null;
      quotedId: string | null;
      waiting: boolean;
      askedAt: Date;
    };
  }
}
