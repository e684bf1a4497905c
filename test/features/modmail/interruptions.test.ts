import { join } from "node:path";
import { expect, test } from "vitest";
import { backUp } from "../../../src/ops/backup/dump.ts";
import { restore } from "../../../src/ops/backup/restore.ts";
import { mailWorld, send } from "../../support/modmail.ts";
import { scratchFolder } from "../../support/process.ts";
import { minutesAgo } from "../../support/world.ts";

test("mail waits for its own channel, and never shows in the main one", async () => {
  const { world, writes } = await mailWorld();
  const { chats, discord, slack } = world;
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
});

test("after a restore, mail that was answered since the backup does not wait again", async () => {
  const { world, writes } = await mailWorld();
  const [path, options] = [join(scratchFolder(), "backup.gz"), { replace: true, catchUp: false, progress: () => {} }];
  const mail = writes("fern_fan", "Why?");
  await mail.says("Why?");
  await world.drain();
  await world.stop();
  // An answer within seconds would pass for an auto-reply.
  const earlier = "update mail_conversations set thread = jsonb_set(thread, '{messages,0,sentAt}', $1)";
  await world.rows(earlier, [+minutesAgo(1)]);
  await backUp(world.databaseUrl, path, options);
  await world.start();
  await send(await mail.dialog(world.slack), { Message: "Because." });
  await mail.says("Answered by");
  await world.drain();
  await world.stop();

  await restore(world.databaseUrl, path, options);
  await world.start();
  await mail.says(`Answered by u/${world.site.botName}`);
  expect(await world.ask("/modmail")).toContain("Nothing is waiting");
});
