import { setTimeout as sleep } from "node:timers/promises";
import { RedisAPIDefinition } from "@devvit/protos/types/devvit/plugin/redis/redisapi.js";
import { RedisMock } from "@devvit/redis/test";
import type { Redis } from "ioredis";
import InMemoryRedis from "ioredis-mock";
import type { RedisChore } from "../protocol.ts";
import { headerIn, type Metadata, optionsIn } from "./metadata.ts";

type Command = (request: unknown, metadata: Metadata) => Promise<unknown>;

const installations = new Map<string, { connection: Redis; commands: Record<string, Command> }>();

function redisOf(subredditId: string): { connection: Redis; commands: Record<string, Command> } {
  const known = installations.get(subredditId);
  if (known) return known;
  // Nothing connects. Instances with the same host merely share their data.
  const connection: Redis = new InMemoryRedis({ host: subredditId });
  const made = { connection, commands: new RedisMock(connection).plugin as unknown as Record<string, Command> };
  installations.set(subredditId, made);
  return made;
}

/** The SDK's own stand-in, one for each installation. */
export function redisPlugin(): Record<string, object> {
  const methods = Object.values(RedisAPIDefinition.methods).map(({ name }): [string, Command] => [
    name,
    async (request, metadata) => {
      const { redisMs } = optionsIn(metadata);
      if (redisMs > 0) await sleep(Math.random() * redisMs);
      return redisOf(headerIn(metadata, "devvit-subreddit")).commands[name]?.(request, metadata);
    },
  ]);
  return { [RedisAPIDefinition.fullName]: Object.fromEntries(methods) };
}

export async function doChore(subredditId: string, chore: RedisChore): Promise<unknown> {
  const { connection } = redisOf(subredditId);
  if (chore.chore === "count") return connection.incrby(chore.key, chore.by);
  const keys = await connection.keys("*");
  if (chore.chore === "wipe") return keys.length > 0 ? connection.del(...keys) : 0;
  const contentOf = async (key: string): Promise<unknown> =>
    (await connection.type(key)) === "zset" ? connection.zrange(key, 0, -1) : connection.get(key);
  return Object.fromEntries(await Promise.all(keys.map(async (key) => [key, await contentOf(key)])));
}
