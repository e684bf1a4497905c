import { COMMANDS } from "../../../dist/commands/all-commands.js";
import { SUBREDDIT } from "../../../dist/sandbox/demo/stage.js";

export async function collectButtonReplies(collection) {
  const presses = {
    show: ["demo_adult", "Show"],
    "show-long-text": ["demo_long", "Show"],
    score: ["demo_seller", "Score"],
    modnote: ["demo_troll", "Modnote"],
    more: ["Stolen photo", "More"],
    "more-on-timeout": ["demo_slow", "More"],
    "ignore-reports": ["Stolen photo", "More", "Approve and ignore reports"],
    spam: ["Stolen photo", "More", "Remove as spam"],
    flair: ["Stolen photo", "More", "Flair"],
    reason: ["Stolen photo", "More", "Remove with a reason"],
    ban: ["Stolen photo", "More", "Ban"],
    "remove-all": ["3 accounts", "Remove all"],
  };
  for (const [name, path] of Object.entries(presses))
    await collection.answer("button", name, (chat) => collection.press(chat, ...path));
  await collection.answer("button", "queue-entry", async (chat) =>
    chat.click((await (await chat.command("/queue")).reply()).id, "Open 2"),
  );
}

/** Every command is run, so a new one that needs values shows here as its usage until it is given some. */
export async function collectCommandReplies(collection, items) {
  const here = `subreddit:${SUBREDDIT}`;
  const values = {
    user: "demo_troll",
    score: "demo_troll",
    repeats: items.Spammer.fullname,
    explanation: items["Missing explanation"].fullname,
    modnote: "demo_troll Rude",
    "rules test": items["Self-promotion"].fullname,
    "config set": "score.window 20",
    "config reset": "score.window",
    "config edit": "ratio",
    "config try": "score.alertThreshold 0.5",
    "config watch": "ferns",
    "config unwatch": "ferns",
  };
  const lines = [
    ...COMMANDS.map(({ name }) => [name, `/${name} ${values[name] ?? ""}`.trim()]),
    ["ratio-of-a-post", `/ratio link:${items.Dogpile.fullname}`],
    ["config-section", `/config show section:score ${here}`],
  ];
  // One chat after the other, or the second would only be told that it is paused or watched already.
  for (const chat of collection.chats)
    for (const [name, line] of lines)
      await collection.answer("command", name.replace(" ", "-"), () => chat.command(line), [chat]);
}
