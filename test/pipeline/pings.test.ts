import { expect, test } from "vitest";
import { namesakes, quietRole } from "../../sandbox/discord/guild.ts";
import { recordPosts } from "../support/posts.ts";
import { runModroom } from "../support/process.ts";
import { createWorld } from "../support/world.ts";

async function edit(chat, values) {
  const dialog = await (await chat.command("/config edit channel")).openedDialog();
  return (await (await dialog.submit(values)).reply()).text;
}

test("a ping's notification has the title and the reason, which do not outlast the card's", async () => {
  const world = await createWorld();
  world.past("_a_troll_", "x.x.x");
  await world.startWith(...world.chats.map(({ platform, group }) => `channel.${platform} @${group.id}`));
  const posts = world.chats.map(recordPosts);
  world.comment("_a_troll_");
  const cards = await Promise.all(posts.map((post) => post("User Score")));
  for (const { notification, pings } of cards) {
    expect(notification).toMatch(/r\/Plants.*u\/_a_troll_: User Score/);
    expect(pings).toHaveLength(1);
  }
  await world.discord.click(cards[0].id, "Dismiss");
  await world.cardsSay("Dismissed by");
  await expect.poll(() => world.discord.messages()[0].notification).toBe("@Moderators");
});

test("Discord's channels and roles are suggested, and taken by name", async () => {
  const world = await (await createWorld()).startWith();
  const { discord } = world;
  const { secondChannel, group } = discord;
  const set = (routes) => world.ask(`/config set channel.discord "${routes}"`, discord);
  const suggested = async (typed) =>
    (await discord.autocomplete(`/config set channel.discord "${typed}"`, "value")).map(({ value }) => value);

  expect(await set("#mod-spam")).toContain(`is now all #${secondChannel.id} in`);
  expect(await set("ratio @night shift, all #Mod-Spam @Moderators")).toContain(
    `is now ratio @${quietRole.id}, all #${secondChannel.id} @${group.id} in`,
  );
  expect(await edit(discord, { "channel.discord": "score #mod-spam" })).toContain(`score #${secondChannel.id}`);
  expect(await set("#mod-spa")).toContain('"#mod-spa" is not a Discord channel or role');
  expect(await set("#archive")).toContain(`#${namesakes[0].id} or #${namesakes[1].id}`);

  expect(await suggested("score #spam")).toEqual(["score #mod-spam"]);
  expect(await suggested("#mod-spam @")).toEqual(["#mod-spam @Moderators", "#mod-spam @Night Shift"]);
  expect(await set((await suggested("#arch"))[1])).toContain(`is now all #${namesakes[1].id} in`);
  expect(await edit(world.slack, { "channel.slack": "#mod-spam" })).toContain("with /config set in Slack");
});

test("/config and the doctor warn of a role that cannot be pinged", async () => {
  const world = await createWorld();
  world.past("troll", "x.x.x");
  await world.startWith();
  const { discord } = world;
  const warning = "@Night Shift is not mentionable";
  const set = (routes) => world.ask(`/config set channel.discord ${routes}`);
  const doctor = async () => {
    const run = runModroom(["doctor"], { ...world.env, DATABASE_URL: world.databaseUrl });
    return [await run.exited, run.output];
  };

  expect(await set(`@${discord.group.id}`)).not.toContain("⚠️");
  expect(await set("@111111111111111111")).toContain("has no role 111111111111111111");
  expect(await edit(discord, { "channel.discord": `ratio @${quietRole.id}` })).toContain(warning);
  const exported = (await (await discord.command("/config export")).reply()).files[0].text;
  expect(await set(`@${quietRole.id}`)).toContain(warning);
  const post = recordPosts(discord);
  world.comment("troll");
  expect((await post("User Score")).pings).toEqual([]);
  const file = { name: "settings.yaml", bytes: Buffer.from(exported) };
  const preview = await (await discord.command("/config import", { file })).reply();
  expect((await (await discord.click(preview.id, "Import")).reply()).text).toContain(warning);
  expect(await doctor()).toEqual([1, expect.stringMatching(`${warning}.*\n.*To mend: In Server Settings`)]);

  discord.allowMentionEveryone(discord.secondChannel.id);
  expect(await set(`#${discord.secondChannel.id} @${quietRole.id}`)).not.toContain("⚠️");
  world.comment("troll", "Rude again");
  const { id, pings } = await post("Rude again");
  expect([discord.messages(discord.secondChannel.id)[0].id, pings]).toEqual([id, ["@Night Shift"]]);
});
