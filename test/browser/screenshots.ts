import { DESKTOP } from "./session.ts";

/** The README's picture: a decided card and an open one, beside the subreddit. */
export async function takePicture({ page, cards, press }, path) {
  await page.setViewportSize({ ...DESKTOP, height: 1110 });
  await cards("Stolen photo", "karma").waitFor();
  await press(cards("User Score 0.60", "karma"), "Remove");
  await cards("User Score 0.60", "Removed by").waitFor();
  await page.locator(".messages").evaluate((list) => list.scrollTo(0, 0));
  await page.mouse.move(0, 0);
  await page.screenshot({ path });
}
