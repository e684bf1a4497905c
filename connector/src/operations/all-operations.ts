import type { Operation } from "../operation.ts";
import { ITEMS } from "./items.ts";
import { LISTINGS } from "./listings.ts";
import { MODMAIL } from "./modmail.ts";
import { PEOPLE } from "./people.ts";
import { SUBREDDIT } from "./subreddit.ts";

/** All that a holder of the token can do. None takes a subreddit to write in: that is always the installation's own. */
export const OPERATIONS = { ...LISTINGS, ...ITEMS, ...PEOPLE, ...MODMAIL, ...SUBREDDIT };

export type OperationName = keyof typeof OPERATIONS;
export type InputOf<Name extends OperationName> =
  (typeof OPERATIONS)[Name] extends Operation<infer Input> ? Input : never;
