// Uses the demo's page in Chromium. With --picture FILE or --gallery FOLDER it takes screenshots instead.
import assert from "node:assert/strict";
import { parseArgs } from "node:util";
import { takePicture } from "./screenshots.ts";
import { PHONE, withDemo } from "./session.ts";

const HOSTILE = `<img src=x onerror="document.title='run'"> **bold** [a](https://a.example) <@&1> &amp;`;

let passed = 0;

async function step(name, run) {
  await run();
  passed += 1;
  console.log(`ok  ${name}`);
}

async function visit({ page, demo, problems, cards, replies, items, press, tab, start, type }) {
  const dialog = page.getByRole("dialog");
  const jibe = "Still killing that plant";

  await step("opens on a card, and says that it is a simulation", async () => {
    await cards("demo_troll", "User Score 0.60", jibe).waitFor();
    assert.match(await page.getByRole("banner").innerText(), /Simulation/);
  });

  await step("a reported photo is drawn on its card in both chats", async () => {
    for (const platform of ["Slack", "Discord"]) {
      await tab(platform);
      const picture = cards("Stolen photo").locator("img.picture, .slack_blocks_to_jsx__image img");
      assert.equal(await picture.evaluate((image) => image.decode().then(() => image.naturalWidth)), 640);
    }
  });

  // Its deadline runs while the other steps do.
  await start("Missing explanation");

  await step("Remove in Discord removes on Reddit, and Undo in Slack restores", async () => {
    await press(cards("demo_troll"), "Remove");
    await items(jibe, "Removed by u/modroom_bot").waitFor();
    await tab("Slack");
    await press(cards("demo_troll", "Removed by"), "Undo");
    await items(jibe, "Approved by u/modroom_bot").waitFor();
    // Its buttons move when it is drawn again.
    await cards("demo_troll", "Undone by").waitFor();
  });

  for (const platform of ["Slack", "Discord"]) {
    await step(`a dialog and a command work in ${platform}`, async () => {
      await tab(platform);
      await press(cards("demo_troll"), "Modnote");
      await dialog.getByRole("textbox").fill("");
      await press(dialog, "Submit");
      await dialog.getByRole("alert").filter({ hasText: "is required" }).waitFor();
      await dialog.getByRole("textbox").fill(`Noted from ${platform}`);
      await press(dialog, "Submit");
      await dialog.waitFor({ state: "detached" });
      await tab("Bot log");
      await page.locator(".log").getByText(`Noted from ${platform}`).waitFor();
      await type("Command", "/score u/demo_troll");
      await replies("recent comments removed").waitFor();
    });
  }

  await step("a command that Discord would not send is refused, and stays in the box", async () => {
    await type("Command", "/nonsense");
    await page.getByRole("alert").filter({ hasText: "no command /nonsense" }).waitFor();
    assert.equal(await page.getByLabel("Command", { exact: true }).inputValue(), "/nonsense");
  });

  await step("a visitor posts, comments and reports, and their text stays text", async () => {
    await tab("Posts");
    await type("Write a post", "My own post");
    await type("Add a comment", HOSTILE, page.locator(".box", { hasText: "My own post" }));
    await press(items(HOSTILE), "Report");
    await type("What is wrong with it?", "<b>rude</b>");
    for (const platform of ["Slack", "Discord"]) {
      await tab(platform);
      await cards(HOSTILE, "<b>rude</b>").waitFor();
    }
    assert.equal(await page.locator('img[src="x"], a[href*="a.example"], main b').count(), 0);
  });

  await step("every scenario makes a card, and another when started again", async () => {
    const expected = {
      Spammer: "repeats found",
      Campaign: "3 accounts",
      Dogpile: "Ratio 15",
      "Self-promotion": "leafy.example",
    };
    for (const take of [0, 1]) {
      for (const scenario of Object.keys(expected)) await start(scenario);
      for (const text of Object.values(expected)) await cards(text).nth(take).waitFor();
    }
    await start("Troll");
    await cards("demo_troll2", "User Score 0.60").waitFor();
    await items("Succulents, ranked", "Reported by u/modroom_bot").waitFor();
  });

  await step("a private reply's button works", async () => {
    await press(cards("3 accounts").first(), "Remove all");
    await press(replies(), "Remove 3");
    await cards("0 still up").waitFor();
  });

  await step("an unexplained post is removed, and an answer to the modmail brings it back", async () => {
    await items("Guess what happened", "Removed by u/modroom_bot").waitFor();
    await tab("Modmail");
    await type("Answer as u/demo_slow", "It has grown roots");
    await cards("demo_slow", "Explained late").waitFor();
    await tab("Posts");
    await items("u/modroom_bot", "It has grown roots").waitFor();
  });

  await step("a removed author appeals, and a reply from the card reaches them", async () => {
    await press(cards("Succulents, ranked"), "Remove");
    await press(cards("modmail from u/demo_blogger", "Post removed by"), "Reply");
    await dialog.getByRole("textbox").fill("Once a month is fine");
    await press(dialog, "Submit");
    await cards("modmail from u/demo_blogger", "Answered by").waitFor();
    await tab("Modmail");
    await page.locator(".feed").getByText("Once a month is fine", { exact: true }).waitFor();
    await tab("Posts");
  });

  await step("on a phone nothing overflows, and a card's link leads to the simulated item", async () => {
    await page.setViewportSize(PHONE);
    const overflow = (selector) => page.locator(selector).evaluate((box) => box.scrollWidth - box.clientWidth);
    for (const platform of ["Slack", "Discord"]) {
      await tab(platform);
      assert.deepEqual([await overflow("html"), await overflow(".messages")], [0, 0]);
    }
    assert.equal(await items(jibe).isVisible(), false);
    await cards(jibe).getByRole("link", { name: "u/demo_troll" }).click();
    await items(jibe).waitFor();
    assert.equal(await overflow(".feed"), 0);
  });

  await step("the page asked for nothing from elsewhere, and Ctrl-C leaves nothing behind", async () => {
    assert.deepEqual(problems, []);
    assert.deepEqual(await demo.stop(), { code: 0, left: [] });
    await page.getByText("The demo has stopped").waitFor();
  });
}

const { values } = parseArgs({ options: { picture: { type: "string" }, gallery: { type: "string" } } });
if (values.picture) await withDemo((session) => takePicture(session, values.picture));
else if (values.gallery) await (await import("./gallery/gallery.ts")).takeGallery(values.gallery);
else {
  await withDemo(visit);
  console.log(`${passed} passed, 0 failed`);
}
