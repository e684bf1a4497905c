import { z } from "zod";
import type { Refusal } from "./protocol.ts";

export interface Operation<Input = never> {
  /** A write needs an id, and gives nothing but ids back, since its answer is kept. */
  writes: boolean;
  input: z.ZodType<unknown, Input>;
  run(input: never): Promise<unknown>;
}

export class Refused extends Error {
  readonly refusal: Refusal;

  constructor(refusal: Refusal, detail: string) {
    super(detail);
    this.refusal = refusal;
  }
}

/** For `catch`: what Reddit does not find is undefined. */
export function unlessNotFound(error: unknown): undefined {
  if (error instanceof Error && /404 Not Found|PAGE_NOT_(CREATED|FOUND)|^subreddit info not found$/.test(error.message))
    return undefined;
  throw error;
}

type Define = <Fields extends z.ZodRawShape>(
  fields: Fields,
  run: (input: z.output<z.ZodObject<Fields>>) => Promise<unknown>,
) => Operation<z.input<z.ZodObject<Fields>>>;

export const read: Define = (fields, run) => ({ writes: false, input: z.strictObject(fields), run });
export const write: Define = (fields, run) => ({ writes: true, input: z.strictObject(fields), run });

const idOf = <Id extends string>(pattern: RegExp): z.ZodType<Id, string> =>
  z
    .string()
    .regex(pattern)
    .transform((id) => id as Id);

export const postId = idOf<`t3_${string}`>(/^t3_[a-z\d]+$/);
export const itemId = idOf<`t1_${string}` | `t3_${string}`>(/^t[13]_[a-z\d]+$/);
export const accountId = idOf<`t2_${string}`>(/^t2_[a-z\d]+$/);
/** Of a user or a subreddit. It becomes part of an address, so it has no slash and does not start with a dot. */
export const name = z.string().regex(/^[\w-][\w.-]{0,49}$/);
export const paging = { after: z.string().max(100).optional(), size: z.int().min(1).max(500) };
