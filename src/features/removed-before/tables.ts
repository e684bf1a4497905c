import type { Actor } from "../../pipeline/cases/events.ts";
import type { Json } from "../../store/db/tables.ts";
import type { Fingerprint } from "./fingerprint.ts";

export interface RemovedTextsTable extends Fingerprint {
  itemId: string;
  removedAt: Date;
  removedBy: Json<Actor>;
  keys: number[];
}

declare module "../../store/db/tables.ts" {
  interface Tables {
    removedTexts: RemovedTextsTable;
  }
}
