import { randomUUID } from "node:crypto";
import { redis } from "@devvit/web/server";
import type { Cursor } from "./cursor.ts";

export interface Happening {
  kind: "created" | "edited" | "deleted" | "changed" | "moderated";
  id?: `t1_${string}` | `t3_${string}`;
}

export interface Entry extends Happening {
  number: number;
  at: number;
}

interface Reading {
  /** Where this reading began, which after a gap is not where it was asked to. */
  from: Cursor;
  upTo: number;
  entries: Entry[];
  more: boolean;
  gap?: "wiped" | "passed";
}

const KEYS = { id: "log:id", head: "log:head", entries: "log:entries" };
const KEPT = 20_000;
const TRIM_EVERY = 100;
const PER_READING = 100;

export async function append(happening: Happening): Promise<void> {
  const number = await redis.incrBy(KEYS.head, 1);
  const entry: Entry = { ...happening, number, at: Date.now() };
  await redis.zAdd(KEYS.entries, { score: number, member: JSON.stringify(entry) });
  if (number > KEPT && number % TRIM_EVERY === 0) await redis.zRemRangeByScore(KEYS.entries, 0, number - KEPT);
}

/** Without a cursor, it begins at the first entry made after `since`. */
export async function readLog(cursor: Cursor | undefined, since: number): Promise<Reading> {
  const [storedId, storedHead] = await redis.mGet([KEYS.id, KEYS.head]);
  const [log, head] = [storedId ?? (await nameLog()), Number(storedHead ?? 0)];
  const floor = Math.max(0, head - KEPT);
  const gap =
    cursor && (cursor.log !== log || cursor.upTo > head ? "wiped" : cursor.upTo < floor ? "passed" : undefined);
  const from = cursor && !gap ? cursor : { log, upTo: await lastBefore(since, floor, head), skipped: [] };
  const upTo = Math.min(head, from.upTo + PER_READING);
  const late = from.skipped.map(([number]) => between(number, number));
  const entries = (await Promise.all([...late, between(from.upTo + 1, upTo)])).flat();
  return { from, upTo, entries, more: upTo < head, gap };
}

async function nameLog(): Promise<string> {
  await redis.set(KEYS.id, randomUUID(), { nx: true }).catch(() => {});
  const id = await redis.get(KEYS.id);
  if (!id) throw new Error("503 Service Unavailable");
  return id;
}

async function lastBefore(time: number, floor: number, head: number): Promise<number> {
  let [low, high] = [floor, head];
  while (low < high) {
    const middle = Math.ceil((low + high) / 2);
    const [entry] = await between(middle, middle);
    if (entry && entry.at < time) low = middle;
    else high = middle - 1;
  }
  return low;
}

async function between(first: number, last: number): Promise<Entry[]> {
  if (first > last) return [];
  return (await redis.zRange(KEYS.entries, first, last, { by: "score" })).map(({ member }) => JSON.parse(member));
}
