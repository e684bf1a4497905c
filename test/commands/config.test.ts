import { describe, expect, test } from "vitest";
import { assemble } from "../../src/app/assemble.ts";
import { FEATURES } from "../../src/app/features.ts";
import { createWorld, PLATFORMS } from "../support/world.ts";

const { catalogue } = assemble(FEATURES);
const LONG_TEMPLATE = `Dear *{author}* & <friends>,\n\n${"a line of text\n".repeat(196)}`.padEnd(3000, "z");

async function moderating(platform) {
  const world = await createWorld({ subreddits: ["Plants", "Cacti"] });
  await world.start();
  const chat = world[platform];
  const press = async (message, label) => (await chat.click(message.id, label)).reply();
  const reply = async (line, as) => (await chat.command(`/config ${line}`, as)).reply();
  return {
    world,
    chat,
    press,
    reply,
    ask: async (line, as) => (await reply(line, as)).text,
    colleague: { user: chat.moderators[1] },
    reopen: async (message, label = "Reopen") => (await chat.click(message.id, label)).openedDialog(),
    submit: async (dialog, values) => (await dialog.submit(values)).reply(),
    stored: async () =>
      Object.fromEntries((await world.rows("select * from settings")).map((r) => [`${r.scope} ${r.key}`, r.value])),
    async allPages(first, label = "Next") {
      const pages = [first];
      while (pages.at(-1).buttons.includes(label)) pages.push(await press(pages.at(-1), label));
      return pages;
    },
  };
}

const valuesIn = ({ fields }) => Object.fromEntries(fields.map(({ label, value }) => [label, value]));

describe.each(PLATFORMS)("in %s", (platform) => {
  test("/config edit saves the changed fields, all or none, and loses nobody's work", async () => {
    const { world, chat, ask, reply, colleague, reopen, submit, stored } = await moderating(platform);
    const open = async (rest) => (await chat.command(`/config edit ${rest}`)).openedDialog();

    for (const { name, settings } of catalogue.groups) {
      const dialogs = [];
      if (platform === "slack" || settings.length <= 5) dialogs.push(await open(`${name} subreddit:all`));
      else {
        const menu = await reply(`edit ${name} subreddit:all`);
        for (const label of menu.buttons) dialogs.push(await reopen(menu, label));
      }
      expect(dialogs.flatMap((dialog) => Object.keys(valuesIn(dialog)))).toEqual(settings.map(({ key }) => key));
      for (const dialog of dialogs) expect((await submit(dialog)).text).toContain("Nothing was changed");
    }
    expect(await stored()).toEqual({});

    const typed = { "ratio.enabled": "off", "ratio.threshold": "lots", "ratio.minComments": "0" };
    const refused = await submit(await open("ratio subreddit:Plants"), typed);
    expect(refused.text).toMatch(/ratio.minComments: Expected a whole[\s\S]*ratio.threshold: Expected a number/);
    expect(await stored()).toEqual({});
    const again = await reopen(refused);
    expect(valuesIn(again)).toMatchObject(typed);
    const mended = { "ratio.threshold": "2,5", "ratio.minComments": "20", "ratio.maxUpvoteRatio": "70%" };
    expect((await submit(again, mended)).text).toContain("ratio.threshold: 2 (default) → 2.5");
    expect(await stored()).toEqual({ "plants ratio.enabled": false, "plants ratio.threshold": 2.5 });

    const [clashing, apart] = [await open("ratio subreddit:Plants"), await open("ratio subreddit:Plants")];
    await ask("set ratio.minComments 50 subreddit:all", colleague);
    const stale = await submit(clashing, { "ratio.minComments": "30", "ratio.enabled": "on" });
    expect(stale.text).toMatch(
      new RegExp(`Nothing was saved[^]*${colleague.user.name} in .*\n.*20 \\(default\\) → 50`),
    );
    expect((await submit(apart, { "ratio.threshold": "" })).text).toMatch(/2.5 → 2 \(default\)\nChanged meanwhile/);
    expect(await stored()).toEqual({ "plants ratio.enabled": false, "* ratio.minComments": 50 });
    // What was changed after the refusal is not brought back either.
    await submit(await reopen(stale));
    const settled = { "plants ratio.enabled": true, "plants ratio.minComments": 30, "* ratio.minComments": 50 };
    expect(await stored()).toEqual(settled);

    const contradiction = await submit(await open("explain.requireUrl subreddit:Cacti"), {
      "explain.requireUrl": "on",
    });
    expect(contradiction.text).toContain("cannot both be on");

    await submit(await open("explain.messageBody subreddit:Cacti"), { "explain.messageBody": LONG_TEMPLATE });
    expect(await stored()).toEqual({ ...settled, "cacti explain.messageBody": LONG_TEMPLATE });
    expect((await open("explain.messageBody subreddit:Cacti")).fields[0].value).toBe(LONG_TEMPLATE);

    const crowd = Array.from({ length: 300 }, (_, index) => `trusted_user_${index}`);
    await ask(`set exemptUsers ${crowd.join(",")} subreddit:Cacti`);
    const without = await open("general subreddit:Cacti");
    expect(without.text).toContain("Too long for a dialog: exemptUsers");
    await submit(without, { ignoreMods: "off" });
    expect(await stored()).toMatchObject({ "cacti exemptUsers": crowd, "cacti ignoreMods": false });

    const forbidden = await (await (await open("ratio subreddit:all")).submit({}, { user: chat.stranger })).reply();
    expect(forbidden.text).toContain("Only this team's moderators");
    expect(await world.rows("select way from setting_changes where way = 'edit'")).toHaveLength(7);
  });

  test("/config export and import carry the settings whole, and /config history tells every change", async () => {
    const { chat, ask, reply, press, colleague, reopen, submit, stored, allPages } = await moderating(platform);
    const paste = async (values) => submit(await (await chat.command("/config import")).openedDialog(), values);
    const template = async (text) => {
      const dialog = await (await chat.command("/config edit explain.messageBody subreddit:Cacti")).openedDialog();
      await submit(dialog, { "explain.messageBody": text });
    };
    expect(await ask("history")).toContain("No changes are recorded");
    await ask("set score.window 20 subreddit:all");
    await ask("set exemptUsers no,007 subreddit:Plants");
    await template(LONG_TEMPLATE);
    const before = await stored();

    const exported = await chat.command("/config export");
    const file = () => (platform === "discord" ? exported.replies[0]?.files[0]?.text : exported.replies[1]?.text);
    await expect.poll(file).toContain('"007"');
    const text = file().slice(file().indexOf("# Modroom"));
    const cut = text.lastIndexOf("\n", 2500) + 1;
    const bytes = Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le");
    const bringBack = () =>
      platform === "discord"
        ? reply("import", { file: { name: "settings.yaml", bytes } })
        : paste({ YAML: text.slice(0, cut), "Part 2": text.slice(cut) });
    expect((await bringBack()).text).toContain("nothing to import");

    await ask("reset score.window subreddit:all");
    await ask("set observeOnly on subreddit:Cacti");
    await template("Short");
    const preview = await bringBack();
    const shown = (await allPages(preview)).map((page) => page.text).join("\n");
    for (const part of ["3 changes", "score.window: 10 (default) → 20", "on → off (default)", LONG_TEMPLATE])
      expect(shown).toContain(part);

    await ask("set ratio.threshold 9 subreddit:Plants", colleague);
    const changed = await stored();
    const outdated = await press(preview, "Import");
    expect(outdated.text).toMatch(new RegExp(`Nothing was imported[^]*${colleague.user.name}[^]*ratio.threshold`));
    expect(await stored()).toEqual(changed);
    const fresh = await press(outdated, "Preview again");
    const clicks = await Promise.all([press(fresh, "Import"), press(fresh, "Import")]);
    expect(clicks.map(({ text }) => text.slice(0, 18)).sort()).toEqual(["Imported 4 changes", "This was already a"]);
    expect(await stored()).toEqual(before);

    const faulty = "version: 1\nteam:\n  observeOnly: on\n  score.window: 1\n  scroe.alert: off";
    const refused = await paste({ YAML: faulty });
    expect(refused.text).toMatch(/2 problems\nLine 4, team › score.window: .*\nLine 5, .*nearest is score.alert/);
    const again = await reopen(refused);
    expect(again.fields[0].value).toBe(faulty);
    const stray = await submit(again, { YAML: "```\nversion: 1\nsubreddits:\n  Plnats:\n    observeOnly: on\n```" });
    expect(stray.text).toContain("Not watched: r/plnats");
    expect((await press(stray, "Cancel")).text).toContain("Cancelled");
    expect((await press(stray, "Import")).text).toContain("already applied or cancelled");
    const full = "version: 1\nteam:\n#".padEnd(platform === "discord" ? 4000 : 3000, "x");
    expect((await paste({ YAML: full })).text).toContain("may have been cut off");
    expect(await stored()).toEqual(before);

    await ask("unwatch Cacti");
    expect(await ask("history subreddit:cacti")).toMatch(/^[^\n]*\n#12 .* stopped watching r\/cacti/);
    await ask("watch Cacti");
    const newest = await reply("history");
    await ask("set score.window 30 subreddit:all");
    const pages = await allPages(newest, "Older");
    const ways = pages.flatMap(({ text }) => [...text.matchAll(/^#\d+ [\d-]+ [\d:]+ UTC \(.*\), \S+ in \w+ (\w+)/gm)]);
    expect(pages).toHaveLength(2);
    expect(ways.map(([, way]) => way).join(" ")).toBe(
      "started stopped imported imported imported imported set edited set reset edited set set",
    );
    expect((await ask("history key:score.window")).match(/score.window: .*/g)).toEqual(
      ["20 → 30", "10 (default) → 20", "20 → 10 (default)", "10 (default) → 20"].map((one) => `score.window: ${one}`),
    );
    expect((await ask("history key:general subreddit:Plants")).match(/^#\d+/gm)).toEqual(["#2"]);
    expect((await press(pages[1], "#3 in full")).text).toContain(LONG_TEMPLATE);
  });

  test("/config show opens with what was changed, and its sections have room for every setting", async () => {
    const { ask, press, reply, reopen, allPages } = await moderating(platform);
    await ask("set score.window 20 subreddit:all");
    await ask("set observeOnly on subreddit:Plants");
    let overview = await reply("show subreddit:Plants");
    expect(overview.text.split("\n").slice(1)).toEqual([
      "Changed by your team",
      "observeOnly on",
      "score.window 20 (team default)",
      "Choose a section to see the rest.",
    ]);
    for (const { name, settings } of catalogue.groups) {
      const pages = await allPages(await press(overview, name));
      const detail = pages.map(({ text }) => text).join("\n");
      for (const { key, help } of settings) for (const part of [`${key} `, help]) expect(detail).toContain(part);
      overview = await press(pages.at(-1), "All sections");
    }
    expect(await ask("show section:score")).toContain("score.window 20");
    const one = await reply("show section:explain.messageBody");
    expect(one.text).toMatch(/It takes a text.\nThanks for .*\n\n\{deadlineNotice\}$/);
    expect((await reopen(one, "Edit")).fields).toMatchObject([{ label: "explain.messageBody" }]);
  });
});
