import { randomUUID } from "node:crypto";
import { redis } from "@devvit/web/server";
import { Refused } from "./operation.ts";

/** Reddit ends a request after 30 seconds, so an older claim belongs to one that died. */
const CLAIM_MS = 35_000;
const RECEIPT_MS = 7 * 86_400_000;
const DONE = "done:";

const after = (ms: number): Date => new Date(Date.now() + ms);

/** Does a write, unless one with this id has succeeded or is under way. */
export async function once(writeId: string, write: () => Promise<unknown>): Promise<unknown> {
  const [key, claim] = [`write:${writeId}`, randomUUID()];
  // Reading it back tells who won, whatever a `set` that lost returns or throws.
  await redis.set(key, claim, { nx: true, expiration: after(CLAIM_MS) }).catch(() => {});
  const held = await redis.get(key);
  if (held?.startsWith(DONE)) return JSON.parse(held.slice(DONE.length));
  if (held !== claim) throw new Refused("under-way", "An earlier attempt may still be under way");
  // After an unclear failure, Modroom looks at Reddit before it tries again.
  const value = await write().catch(async (error: unknown) => {
    await redis.del(key).catch(() => {});
    throw error;
  });
  await redis.set(key, DONE + JSON.stringify(value ?? null), { expiration: after(RECEIPT_MS) }).catch(() => {});
  return value;
}
