import { join } from "node:path";
import { expect, test } from "vitest";
import { backUp } from "../../../src/ops/backup/dump.ts";
import { restore } from "../../../src/ops/backup/restore.ts";
import { afterARound, mailWorld, send } from "../../support/modmail.ts";
import { scratchFolder } from "../../support/process.ts";
import { minutesAgo } from "../../support/world.ts";

test("mail waits for its own channel, and never shows in the main one", async () => {
  const { world, writes } = await mailWorld();
  const { chats, discord, slack } = world;
  world.errorsExpected = true;
  for (const chat of chats)
    await world.ask(`/config set channel.${chat.platform} "modmail ${chat.secondChannel.typed}" subreddit:all`, chat);
  const mends = [discord.deny(discord.secondChannel.id, "Embed Links"), slack.shutOut(slack.secondChannel.id)];
  const mail = writes("shy", "In confidence");
  for (const label of ["Discord", "Slack"]) await world.cardsSay(`cannot post in the ${label} channel`);
  for (const mend of mends) mend();
  for (const chat of chats) await expect.poll(() => mail.cards(chat, chat.secondChannel.id)).toHaveLength(1);

  await world.drain();
  const letIn = slack.shutOut(slack.secondChannel.id);
  mail.add("One more thing");
  const warnings = () => slack.messages().filter(({ text }) => text.includes("cannot post in the Slack channel"));
  await expect.poll(warnings).toHaveLength(2);
  letIn();
  await expect
    .poll(() => mail.cards(slack, slack.secondChannel.id))
    .toMatchObject([{ text: expect.stringContaining("One more thing") }]);
  expect(chats.flatMap((chat) => mail.cards(chat))).toEqual([]);
  await expect.poll(() => world.rows("select topic from notices where resolved_at is null")).toEqual([]);
});

async function mailInItsOwnChannel(options = {}) {
  const { world, writes } = await mailWorld(options);
  const { slack } = world;
  world.errorsExpected = true;
  await world.ask(`/config set channel.slack "modmail ${slack.secondChannel.typed}" subreddit:all`);
  return { world, writes, shutOut: () => slack.shutOut(slack.secondChannel.id) };
}

test("a closed card whose channel is out of reach is erased once the bot is let back in", async () => {
  const { world, writes, shutOut } = await mailInItsOwnChannel({ hurried: ["erasure"] });
  const mail = writes("shy", "In confidence");
  const card = () => mail.cards(world.slack, world.slack.secondChannel.id)[0]?.text;
  await expect.poll(() => mail.cards(world.discord)).toHaveLength(1);
  await mail.click(world.discord, "Archive");
  await expect.poll(card).toMatch(/Archived by.*In confidence/s);
  await afterARound(world);

  const letIn = shutOut();
  await world.rows("update mail_conversations set text_since = now() - interval '49 hours'");
  await expect.poll(() => world.ask("/modroom status")).toMatch(/cards waiting: 1 \(.*channel/);
  letIn();
  await expect.poll(card).not.toContain("In confidence");
});

test("when the route goes, mail that has waited moves only if it is open, and the reply says who can read it", async () => {
  const { world, writes, shutOut } = await mailInItsOwnChannel();
  shutOut();
  const [closed, open] = [writes("shy", "In confidence"), writes("patient", "Anyone there?")];
  await expect.poll(() => world.ask("/modroom status")).toContain("cards waiting: 2");
  await expect.poll(() => closed.cards(world.discord)).toHaveLength(1);
  await closed.click(world.discord, "Archive");
  await expect.poll(() => closed.cards(world.discord)[0].text).toContain("Archived by");

  await world.ask("/config set modmail.enabled off");
  expect(await world.ask("/config set channel.slack none subreddit:all")).toContain("Modmail is private");
  await world.drain();
  expect([closed, open].map((mail) => mail.cards(world.slack).length)).toEqual([0, 1]);
  expect(await world.ask("/modroom status")).not.toContain("cards waiting");
});

test("after a restore, mail that was answered or archived since the backup does not wait again", async () => {
  const { world, writes } = await mailWorld();
  const [path, options] = [join(scratchFolder(), "backup.gz"), { replace: true, catchUp: false, progress: () => {} }];
  const mail = writes("fern_fan", "Why?");
  const archived = writes("moss_fan", "Thanks");
  await Promise.all([mail.says("Why?"), archived.says("Thanks")]);
  await world.drain();
  await world.stop();
  // An answer within seconds would pass for an auto-reply.
  const earlier = "update mail_conversations set thread = jsonb_set(thread, '{messages,0,sentAt}', $1)";
  await world.rows(earlier, [+minutesAgo(1)]);
  await backUp(world.databaseUrl, path, options);
  await world.start();
  await send(await mail.dialog(world.slack), { Message: "Because." });
  await archived.click(world.slack, "Archive");
  await Promise.all([mail.says("Answered by"), archived.says("Archived by")]);
  await world.drain();
  await world.stop();

  await restore(world.databaseUrl, path, options);
  await world.start();
  await mail.says(`Answered by u/${world.site.botName}`);
  await archived.says(`Archived by u/${world.site.botName}`);
  expect(await world.ask("/modmail")).toContain("Nothing is waiting");
});
