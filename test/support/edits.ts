import { expect } from "vitest";
import { confirmed } from "./confirmed.ts";
import { createWorld, minutesAgo } from "./world.ts";

export const HARMLESS = "Water it once a week and keep it out of direct sun";
export const ADVERT = `${HARMLESS}. Join us at discord.gg/pills`;
export const PITCH = "I doubled my savings in a month thanks to this one trading mentor, message him today";

export const onWord = (word, actions, rest = {}) => ({
  name: word,
  kind: "comment",
  rules: [{ kind: "regex", criteria: [{ regex: `/${word}/` }] }],
  actions,
  ...rest,
});
export const NO_INVITES = onWord("discord", [{ kind: "remove" }, { kind: "comment", content: "No invites" }]);

/** Items that are written ten minutes ago count as new here, and Reddit marks their edits. */
export async function setUp(checks = [], ...settings) {
  const world = await createWorld();
  await world.startWith(...settings);
  await world.rows("update subreddits set watched_since = watched_since - interval '1 hour'");
  if (checks.length > 0) await setRules(world, checks);
  world.older = (author, body = HARMLESS) => world.comment(author, body, { createdAt: minutesAgo(10) });
  /** Edits an item, and waits until Modroom has seen that and dealt with it. */
  world.edit = async ({ fullname }, body) => {
    world.site.edit(fullname, body);
    await expect.poll(() => world.rows("select body from items where id = $1", [fullname])).toEqual([{ body }]);
    await world.drain();
  };
  return world;
}

/** Reddit's listings stop answering, so that only a look at the item itself can find a change. */
export function stallListings(world) {
  return world.reddit.faults.add({ match: /GET .*\/(new|comments|modqueue|edited)$/, respond: { status: 503 } });
}

export async function setRules(world, checks) {
  const dialog = await (await world.discord.command("/rules set")).openedDialog();
  expect((await confirmed(world.discord, await dialog.submit({ Rules: JSON.stringify(checks) }))).text).toContain(
    "Version 1",
  );
}
