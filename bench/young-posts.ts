import { setTimeout as sleep } from "node:timers/promises";
import { MINUTE, SECOND } from "../src/input/durations.ts";
import { spread } from "./figures.ts";
import { SUBREDDIT, withService } from "./service-process.ts";

const POSTS = 2000;
const BUSY = 50;
const MINUTES = 6;

/** 2,000 posts arrive within twenty seconds, and 50 of them keep drawing comments. */
export function youngPosts(): Promise<void> {
  return withService(
    () => undefined,
    async ({ reddit: { site, requests }, slack }) => {
      await (await slack.command("/config set repeats.posts.enabled off")).reply();
      const posts = [];
      for (let index = 0; index < POSTS; index++) {
        posts.push(site.post({ subreddit: SUBREDDIT, author: `author_${index}`, title: `Post ${index}` }));
        if (index % 100 === 99) await sleep(SECOND);
      }
      const busy = posts.filter((_, index) => index % (POSTS / BUSY) === 0);
      const startedAt = Date.now();
      while (Date.now() < startedAt + MINUTES * MINUTE) {
        for (const post of busy) post.commentCount++;
        await sleep(10 * SECOND);
      }

      const readings = requests.filter(({ path }) => path === "/api/info");
      const inAMinute = readings.map(
        ({ at }) => readings.filter((other) => other.at >= at && other.at < at + MINUTE).length,
      );
      const ids = readings.flatMap(({ params }) => params.id?.split(",") ?? []);
      const busyIds = new Set(busy.map(({ fullname }) => fullname));
      const firstRead = new Map(
        readings.toReversed().flatMap(({ at, params }) => (params.id ?? "").split(",").map((id) => [id, at] as const)),
      );
      console.log(
        `From a post to its first reading: ${spread(posts.map(({ fullname, createdAt }) => (firstRead.get(fullname) ?? Number.NaN) - +createdAt))}`,
      );
      const ofBusy = ids.filter((id) => busyIds.has(id)).length;
      console.log(
        `Requests in the busiest minute: ${Math.max(...inAMinute)}; posts read: ${new Set(ids).size} of ${POSTS}`,
      );
      console.log(
        `Readings in ${MINUTES} minutes: ${(ofBusy / BUSY).toFixed(1)} per busy post, ${((ids.length - ofBusy) / (POSTS - BUSY)).toFixed(1)} per other post`,
      );
    },
  );
}
