import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { DESKTOP, PHONE } from "./session.ts";

const SCENARIOS = ["Missing explanation", "Spammer", "Campaign", "Dogpile", "Self-promotion"];
const SHEET = { width: 1640, height: 1000 };

/** The README's picture: a decided card and an open one, beside the subreddit. */
export async function takePicture({ page, cards, press, start }, path) {
  await page.setViewportSize({ ...DESKTOP, height: 830 });
  await cards("User Score 0.60").waitFor();
  await start("Spammer");
  await press(cards("repeats found"), "Remove");
  await cards("repeats found", "Removed by").waitFor();
  await page.locator(".messages").evaluate((list) => list.scrollTo(0, 0));
  await page.mouse.move(0, 0);
  await page.screenshot({ path });
}

/** Every kind of card, reply and dialog on both platforms, in columns as wide as a phone. For judging by eye. */
export async function takeGallery(session, folder) {
  const { page, cards, items, press, tab, start, type } = session;
  mkdirSync(folder, { recursive: true });
  const shoot = (name) => page.screenshot({ path: join(folder, `${name}.png`) });
  const onBoth = async (run) => {
    for (const platform of ["Slack", "Discord"]) {
      await tab(platform);
      await run(platform.toLowerCase());
    }
  };

  await cards("User Score 0.60").waitFor();
  await command(session, "/config set digest.enabled on");
  for (const scenario of SCENARIOS) await start(scenario);
  await press(items("My shelf"), "Report");
  await type("What is wrong with it?", "Stolen photo");
  for (const text of ["Stolen photo", "leafy.example", "Ratio", "Removed by Modroom"]) await cards(text).waitFor();
  await command(session, `/config set digest.time ${new Date().toISOString().slice(11, 16)}`);
  await onBoth((platform) => shoot(`page-${platform}`));
  await page.setViewportSize(PHONE);
  await onBoth((platform) => shoot(`phone-${platform}`));
  await tab("r/");
  await shoot("phone-subreddit");
  await tab("Mod channel");
  await onBoth((platform) => shootSheet(page, ".card", join(folder, `open-${platform}.png`)));

  const link = await cards("leafy.example").getByRole("link", { name: "u/demo_blogger" }).getAttribute("href");
  const lines = [
    "/user demo_troll",
    "/score demo_troll",
    "/queue",
    `/rules test ${link}`,
    "/ratio",
    "/stats",
    "/config show",
  ];
  await onBoth(async (platform) => {
    for (const line of [...lines, "/modroom status", "/modroom help"]) await command(session, line);
    await answered(session, () => press(cards("User Score 0.60"), "More"));
    await shootSheet(page, ".private", join(folder, `replies-${platform}.png`));
    await page.setViewportSize(PHONE);
    const dialogs = {
      modnote: () => press(cards("User Score 0.60"), "Modnote"),
      ban: () => page.locator(".private").last().getByRole("button", { name: "Ban" }).click(),
      config: () => type("Command", "/config edit ratio"),
    };
    for (const [name, open] of Object.entries(dialogs)) {
      await open();
      await page.getByRole("dialog").screenshot({ path: join(folder, `dialog-${name}-${platform}.png`) });
      await press(page.getByRole("dialog"), "Cancel");
      await page.locator("dialog").waitFor({ state: "detached" });
    }
  });

  const decisions = {
    "User Score 0.60": "Remove",
    "repeats found": "Approve",
    Ratio: "Lock",
    "Stolen photo": "Dismiss",
  };
  for (const [text, label] of Object.entries(decisions)) await press(cards(text).first(), label);
  await answered(session, () => press(cards("3 accounts"), "Remove all"));
  await press(page, "Remove 3");
  await cards("0 still up").waitFor();
  await command(session, "/config set rules.wikiPage missing");
  await cards("Daily digest").waitFor();
  await command(session, "/config set channel.floodLimit 1 subreddit:all");
  await command(session, "/modroom pause");
  await start("Troll");
  await page.getByRole("button", { name: "Open queue" }).first().waitFor();
  await onBoth((platform) => shootSheet(page, ".card", join(folder, `decided-${platform}.png`)));
}

function command(session, line) {
  return answered(session, () => session.type("Command", line));
}

async function answered({ replies }, ask) {
  const before = await replies().count();
  await ask();
  await replies().nth(before).waitFor();
}

async function shootSheet(page, kind, path) {
  await page.setViewportSize(SHEET);
  const style = await page.addStyleTag({
    content: `#page, main, main > section { display: block; height: auto; max-width: none; padding: 0 }
      main > .subreddit, .messages article:not(${kind}) { display: none }
      .messages { width: ${4 * PHONE.width}px; columns: 4; column-gap: 0; overflow: visible }
      .messages article { break-inside: avoid }`,
  });
  await page.locator(".messages").screenshot({ path });
  await style.evaluate((element) => element.remove());
  await page.setViewportSize(DESKTOP);
}
