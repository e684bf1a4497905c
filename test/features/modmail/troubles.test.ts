import { expect, test } from "vitest";
import { mailWorld, send } from "../../support/modmail.ts";

test("a reply that lands after it was given up does not take its writer's next draft with it", async () => {
  const { world, writes } = await mailWorld();
  const mail = writes("asker");
  await mail.says("Hello?");
  const match = new RegExp(`^POST /api/mod/conversations/${mail.conversation.id}$`);
  world.reddit.faults.add({ match, respond: { status: 500 }, times: 3 });
  expect((await send(await mail.dialog(world.slack), { Message: "First" })).text).toContain("may have gone through");

  const second = await mail.dialog(world.slack);
  mail.add("Anyone?");
  await send(second, { Message: "Second" });
  mail.add("First", { author: world.site.botName });
  await expect.poll(() => mail.notes().length).toBe(1);
  await world.drain();
  expect(mail.replies()).toEqual(["First"]);
  expect((await mail.dialog(world.slack)).fields[0].value).toBe("Second");
});

test("a private note neither hides that a reply failed, nor passes for the user's words in the list", async () => {
  const { world, writes } = await mailWorld();
  const mail = writes("recluse");
  await mail.says("Hello?");
  world.site.refuseMessages("recluse");
  await send(await mail.dialog(world.slack), { Message: "Hi" });
  await mail.says("could not answer");
  await send(await mail.dialog(world.discord), { Message: "A known troll", "Send as": "Private note" });
  await world.drain();
  for (const card of await mail.says("A known troll")) expect.soft(card.text).toContain("could not answer");
  expect(await world.ask("/modmail")).toContain("“Hello?”");
});

test("the channel hears of a conversation that cannot be read, and gets its card once it can", async () => {
  const { world, writes } = await mailWorld();
  const mail = writes("asker");
  const reading = `GET /api/mod/conversations/${mail.conversation.id}`;
  const mend = world.reddit.faults.add({ match: new RegExp(`^${reading}`), respond: { status: 200, body: {} } });
  for (const card of await world.cardsSay("cannot read a modmail conversation of r/Plants"))
    expect(card.text).toContain(mail.conversation.id);
  mend();
  await mail.says("Hello?");
  await world.cardsSay("Resolved: Modroom cannot read a modmail conversation");
});
