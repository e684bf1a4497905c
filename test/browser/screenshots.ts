import { DESKTOP } from "./session.ts";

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
