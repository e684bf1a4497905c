import { expect, test } from "vitest";
import { loadRules } from "../../../src/features/rules/format/load.ts";
import { harshActionsOf } from "../../../src/features/rules/preview.ts";
import { onWord } from "../../support/edits.ts";
import { createWorld, MOD, minutesAgo } from "../../support/world.ts";

const RULES = [
  onWord("pills", [{ kind: "remove" }, { kind: "ban" }], { itemIs: [{ removed: false }] }),
  onWord("newbie", [{ kind: "remove" }], { authorIs: { include: [{ age: "< 7 days" }] } }),
];

async function paste(chat, rules, as) {
  const dialog = await (await chat.command("/rules set", as)).openedDialog();
  return (await dialog.submit({ Rules: JSON.stringify(rules) })).reply();
}

test("/rules set tries a file on the last day, and one that can remove or ban waits for a click", async () => {
  const world = await createWorld();
  const { discord, slack } = world;
  const click = async (chat, reply, label) => (await chat.staleClick(reply, label)).reply();
  const versions = async () => (await world.rows("select from rule_versions")).length;
  world.comment("early", "pills", { createdAt: minutesAgo(25 * 60) });
  const advert = world.comment("seller", "pills", { createdAt: minutesAgo(60) });
  world.site.moderate(advert.fullname, "remove", MOD, { at: minutesAgo(50) });
  world.comment("ann", "A newbie here", { createdAt: minutesAgo(40) });
  world.comment(MOD, "No pills", { createdAt: minutesAgo(30) });
  await world.startWith();

  const asked = await paste(discord, RULES);
  expect(asked.text).toContain("can remove and ban. Put them in force?");
  expect(asked.text).toContain("Tried on the last day's 3 stored items, of which it applies to 2.");
  expect(asked.text).toContain("pills: 1 item → remove 1, ban 1");
  expect(asked.text).toContain("newbie was unavailable on 1 item: Modroom has not stored the author's account.");
  expect(asked.links.map(({ url }) => url)).toEqual([expect.stringContaining(advert.fullname.slice(3))]);
  expect(world.reddit.requests.filter(({ path }) => /\/user\/(seller|ann)/.test(path))).toEqual([]);

  const [rival, dropped] = [await paste(slack, RULES), await paste(slack, RULES)];
  expect((await click(slack, dropped, "Cancel")).text).toContain("Cancelled");
  expect((await click(slack, dropped, "Confirm")).text).toContain("This click changed nothing");
  expect(await versions()).toBe(0);

  await world.stop();
  await world.start();
  const twice = await Promise.all([click(discord, asked, "Confirm"), click(discord, asked, "Confirm")]);
  expect(twice.map(({ text }) => /Version 1 .* is saved|changed nothing/.exec(text)?.[0]).sort()).toEqual([
    "Version 1 of the rules of r/Plants is saved",
    "changed nothing",
  ]);
  const overtaken = await click(slack, rival, "Confirm");
  expect(overtaken.text).toContain("set version 1 after this preview");
  expect(await versions()).toBe(1);
  expect((await click(slack, await click(slack, overtaken, "Preview again"), "Confirm")).text).toContain("Version 2");

  const dry = await paste(slack, { dryRun: true, checks: RULES });
  expect(dry.text).toMatch(/Version 3 .* is saved.*pills: 1 item → no action/s);

  // Ten warnings alone fit a reply on Discord, but not below a long preview.
  const wordy = [0, 1, 2, 3, 4].map((at) =>
    onWord("pills|newbie", [{ kind: "lock" }], {
      name: `${at} ${"long ".repeat(10)}`,
      postTrigger: "next",
      [`first${"x".repeat(60)}`]: 1,
      [`second${"x".repeat(60)}`]: 1,
    }),
  );
  const long = await paste(discord, { dryRun: true, polling: ["newComm"], checks: wordy });
  expect(long.files.map(({ name }) => name)).toEqual(["problems.txt"]);
  await world.settle();
  expect([world.writes(), discord.messages()]).toEqual([[], []]);
});

test("a removal or ban is seen behind a name, an include and a dispatch", () => {
  const pages = { "wiki:part": { text: '{"kind":"remove"}', revisionId: "1" } };
  const harsh = (file) => harshActionsOf(loadRules(JSON.stringify(file), { pages }));
  const defining = onWord("a", [{ kind: "ban", name: "Out It Goes" }], { dryRun: true });
  expect(harsh([defining])).toEqual([]);
  expect(harsh([defining, onWord("b", ["outitgoes"])])).toEqual(["ban"]);
  expect(harsh([onWord("a", ["wiki:part"])])).toEqual(["remove"]);
  const dispatch = { kind: "dispatch", delay: "1 minute", goto: "later" };
  const runs = [
    { name: "first", checks: [onWord("a", [dispatch], { postTrigger: "stop", postFail: "stop" })] },
    { name: "later", checks: [onWord("b", [{ kind: "remove" }])] },
  ];
  expect(harsh({ runs })).toEqual(["remove"]);
});
