import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect } from "vitest";
import { restore } from "../../src/ops/backup/restore.ts";
import { createDatabase, query } from "./database.ts";
import { scratchFolder } from "./process.ts";
import { createWorld } from "./world.ts";

/** Long enough for the shorter of the two open deadlines to pass. */
const STOPPED_FOR_MS = 600_000;

// The bounds of pg-boss's daily partitions stay, since they go with the partitions' names.
const WRITTEN_TIME = /(?<!(?:FROM|TO) \(')(\d{4}-\d\d-\d\d)([ T])(\d\d:\d\d:\d\d)/g;
const EPOCH_MS = /\b1\d{12}\b/g;

export function oldFile(name) {
  const bytes = readFileSync(resolve(import.meta.dirname, "../fixtures/release-0.1.0", name));
  return (name.endsWith(".gz") ? gunzipSync(bytes) : bytes).toString();
}

/**
 * Reddit, both chats and the `database` or its `backup`, as 0.1.0 left them ten minutes ago. The service has not
 * started. `oldCards` keeps each chat's cards as they were then.
 */
export async function worldLeftByOldRelease(source) {
  const { stoppedAt } = JSON.parse(oldFile("outside.json.gz"));
  const seconds = Math.round((Date.now() - STOPPED_FOR_MS - Date.parse(stoppedAt)) / 1000);
  const read = (name) => later(oldFile(name), seconds * 1000);
  const outside = JSON.parse(read("outside.json.gz"), (key, value) =>
    /^at$|At$|Since$/.test(key) && value ? new Date(value) : value,
  );

  const database = await createDatabase();
  const world = await createWorld({ database, subreddits: ["Plants", "Cacti", "Ferns"], hurried: ["modmail"] });
  fillReddit(world.site, outside);
  let stored = read(source === "backup" ? "backup.gz" : "database.sql.gz");
  const oldCards = {};
  for (const chat of world.chats) {
    for (const { id, payload } of outside[chat.platform]) {
      await post(chat, payload);
      // A chat chooses its messages' ids.
      stored = stored.replaceAll(id, chat.messages().at(-1).id);
    }
    oldCards[chat.platform] = chat.messages();
    expect(chat.messages()).toHaveLength(outside[chat.platform].length);
  }

  if (source === "backup") {
    const path = join(scratchFolder(), "backup.gz");
    writeFileSync(path, gzipSync(stored));
    await restore(database, path, { replace: false, catchUp: true, progress: () => {} });
  } else await query(database, stored);
  return { world, oldCards };
}

/** Moves every time in a recording, which would otherwise soon be too old to act on, or even to keep. */
function later(text, ms) {
  return text
    .replace(EPOCH_MS, (time) => Number(time) + ms)
    .replace(WRITTEN_TIME, (_, day, between, time) =>
      new Date(Date.parse(`${day}T${time}Z`) + ms).toISOString().slice(0, 19).replace("T", between),
    );
}

function fillReddit(site, { things, log, conversations }) {
  const made = things.map((thing) =>
    thing.kind === "t3" ? site.post({ ...thing, crosspostOf: undefined }) : site.comment(thing),
  );
  for (const [index, thing] of things.entries()) {
    for (const [reason] of thing.userReports) site.report(thing.fullname, reason);
    for (const [reason, moderator] of thing.modReports) site.report(thing.fullname, reason, { moderator });
    Object.assign(made[index], thing, { wasFlagged: made[index].wasFlagged });
  }
  for (const entry of log) Object.assign(site.logEntry(entry), entry);
  site.conversations.push(...conversations);
}

function post({ platform, env }, payload) {
  const [url, authorization] =
    platform === "discord"
      ? [`${env.DISCORD_API_URL}/v10/channels/${env.DISCORD_CHANNEL_ID}/messages`, `Bot ${env.DISCORD_TOKEN}`]
      : [`${env.SLACK_API_URL}chat.postMessage`, `Bearer ${env.SLACK_BOT_TOKEN}`];
  const headers = { authorization, "content-type": "application/json" };
  return fetch(url, { method: "POST", headers, body: JSON.stringify(payload) }).then((answer) => answer.text());
}
