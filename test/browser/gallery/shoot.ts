import { join } from "node:path";
import { servePage } from "../../../dist/sandbox/demo/web/server.js";
import { launchChromium, PHONE } from "../session.ts";

const COLUMNS = 5;
const ON_A_SHEET = 10;
const SHEET = { width: COLUMNS * (PHONE.width + 10), height: PHONE.height };
const SHEET_STYLE = `#page, main, main > section { display: block; height: auto; max-width: none; padding: 0 }
  main > .subreddit { display: none }
  .messages { display: grid; grid-template-columns: repeat(${COLUMNS}, ${PHONE.width}px); gap: 10px; align-items: start; overflow: visible }
  .messages article { outline: 1px solid #888 }`;

/** Draws the exhibits with the demo's page: one file each, and sheets of ten. Prints how tall each is. */
export async function shoot(exhibits, folder) {
  let shown = { messages: [] };
  const view = () => {
    const chat = { commands: [], groups: {}, ...shown };
    const subreddit = { name: "gallery", posts: [], modmail: [], log: [] };
    return { scenes: [], caption: "", chats: { discord: chat, slack: chat }, subreddit };
  };
  const server = await servePage({ view });
  const browser = await launchChromium();
  const sizes = {};
  try {
    const page = await browser.newPage({ locale: "en-GB" });
    const open = async (platform, viewport, content) => {
      await page.setViewportSize(viewport);
      shown = { messages: [] };
      await page.goto(server.url);
      await page.getByRole("tab", { name: platform }).click();
      shown = content;
    };
    for (const [key, all] of Map.groupBy(exhibits, ({ platform, group }) => `${platform}-${group}`)) {
      const [{ platform, group }] = all;
      const path = (name) => join(folder, `${name}.png`);
      if (group === "dialog") {
        for (const { name, shown: dialog } of all) {
          await open(platform, PHONE, { messages: [], dialog: { ...dialog, number: 1 } });
          await page.getByRole("dialog").screenshot({ path: path(`${key}-${name}`) });
        }
        continue;
      }
      for (let start = 0; start < all.length; start += ON_A_SHEET) {
        const some = all.slice(start, start + ON_A_SHEET);
        await open(platform, SHEET, { messages: some.map(asMessage) });
        await page.addStyleTag({ content: SHEET_STYLE });
        for (const [at, { name }] of some.entries()) {
          const article = page.locator(".messages article").nth(at);
          await article.screenshot({ path: path(`${key}-${name}`) });
          sizes[`${group} ${name}`] = { ...sizes[`${group} ${name}`], ...(await measure(article, platform)) };
        }
        await page.locator(".messages").screenshot({ path: path(`sheet-${key}-${start / ON_A_SHEET + 1}`) });
      }
    }
  } finally {
    await browser.close();
    server.close();
  }
  console.log(`Heights in pixels without the picture, and rows of buttons as they wrap, at a width of ${PHONE.width}:`);
  console.table(sizes);
}

function asMessage({ name, shown: { payload, files, private: isPrivate = false } }) {
  return { id: name, payload, files, at: Date.now(), edited: false, private: isPrivate };
}

async function measure(article, platform) {
  const boxes = async (selector) =>
    Promise.all((await article.locator(selector).all()).map((one) => one.boundingBox()));
  const pictures = await boxes("img.picture, .slack_blocks_to_jsx__image");
  const buttons = await boxes("discord-button, .slack_blocks_to_jsx__button_element");
  const height = pictures.reduce((rest, box) => rest - box.height, (await article.boundingBox()).height);
  return { [platform]: Math.round(height), [`${platform} rows`]: new Set(buttons.map(({ y }) => Math.round(y))).size };
}
