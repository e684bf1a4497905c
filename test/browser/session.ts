import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { chromium } from "playwright-core";

const MAIN = resolve(import.meta.dirname, "../../dist/src/cli/main.js");
const PATIENCE_MS = 90_000;
export const DESKTOP = { width: 1200, height: 760 };
export const PHONE = { width: 390, height: 800 };

function findChromium() {
  const onPath = (process.env.PATH ?? "")
    .split(delimiter)
    .flatMap((folder) => ["chromium", "chromium-browser", "google-chrome"].map((name) => join(folder, name)));
  const found = process.env.CHROMIUM ?? onPath.find((path) => existsSync(path));
  if (!found) throw new Error("Install Chromium, or set CHROMIUM to the path of a Chromium or Chrome.");
  return found;
}

export function launchChromium() {
  // No name resolves, so nothing can leave this machine even if the page tried.
  const args = ["--disable-gpu", "--disable-quic", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  return chromium.launch({ executablePath: findChromium(), args });
}

function startDemo(folder) {
  const env = { PATH: process.env.PATH, TMPDIR: folder };
  const child = spawn(process.execPath, [MAIN, "demo"], { cwd: folder, env, stdio: ["ignore", "pipe", "inherit"] });
  const exited = once(child, "close").then(([code]) => code);
  let output = "";
  const url = new Promise((found, fail) => {
    child.stdout.setEncoding("utf8").on("data", (text) => {
      output += text;
      const address = /Open (http:\/\/127\.0\.0\.1:\d+\/)/.exec(output);
      if (address) found(address[1]);
    });
    exited.then(() => fail(new Error(`The demo ended:\n${output}`)));
    setTimeout(() => fail(new Error(`The demo printed no address:\n${output}`)), 2 * PATIENCE_MS).unref();
  });
  return {
    url,
    output: () => output,
    async stop() {
      child.kill("SIGINT");
      return { code: await exited, left: readdirSync(folder) };
    },
  };
}

/** Runs `use` with the built demo open in Chromium, and ends both whatever happens. */
export async function withDemo(use) {
  const launching = launchChromium();
  const folder = mkdtempSync(join(tmpdir(), "modroom-browser-"));
  const demo = startDemo(folder);
  try {
    const [url, browser] = await Promise.all([demo.url, launching]);
    const page = await browser.newPage({ viewport: DESKTOP, locale: "en-GB" });
    page.setDefaultTimeout(PATIENCE_MS);
    const problems = [];
    page.on("pageerror", (error) => problems.push(error.message));
    page.on(
      "console",
      (message) => message.text().includes("Content Security Policy") && problems.push(message.text()),
    );
    page.on("request", (request) => request.url().startsWith(url) || problems.push(`Asked for ${request.url()}`));
    await page.goto(url);
    await use({ page, url, demo, problems, ...handsOn(page) });
  } finally {
    await launching.then((browser) => browser.close()).catch(() => {});
    await demo.stop();
    rmSync(folder, { recursive: true, force: true });
  }
}

function handsOn(page) {
  const withTexts = (selector, texts) =>
    texts.reduce((found, hasText) => found.filter({ hasText }), page.locator(selector));
  const press = (within, name) => within.getByRole("button", { name, exact: true }).click();
  return {
    press,
    cards: (...texts) => withTexts(".messages .card", texts),
    replies: (...texts) => withTexts(".messages .private", texts),
    items: (...texts) => withTexts(".subreddit .item", texts),
    tab: (name) => page.getByRole("tab", { name }).click(),
    start: (scenario) => press(page.getByRole("navigation"), scenario),
    async type(label, text, within = page) {
      await within.getByLabel(label, { exact: true }).fill(text);
      await page.keyboard.press("Enter");
    },
  };
}
