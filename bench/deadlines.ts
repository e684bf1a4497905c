import { setTimeout as sleep } from "node:timers/promises";
import { SECOND } from "../src/input/durations.ts";
import { spread } from "./figures.ts";
import { SUBREDDIT, until, withService } from "./service-process.ts";

const POSTS = 20;
const REPLY_MS = 10 * SECOND;

/** Authors who never reply: how long after its deadline each post is removed. */
export function deadlines(): Promise<void> {
  return withService(
    () => undefined,
    async ({ reddit: { site, requests }, slack }) => {
      for (const setting of ["enabled on", `replyDuration ${REPLY_MS / SECOND}s`])
        await (await slack.command(`/config set explain.${setting}`)).reply();
      for (let index = 0; index < POSTS; index++) {
        site.post({ subreddit: SUBREDDIT, author: `author_${index}`, title: `Post ${index}` });
        await sleep(500);
      }
      const removals = (): typeof requests => requests.filter(({ path }) => path === "/api/remove");
      await until(() => removals().length === POSTS);
      const delays = removals().map(({ at, params }) => {
        const request = site.conversations.find(({ subject }) => subject.includes(params.id ?? "?"))?.messages[0];
        return at - (request?.sentAt.getTime() ?? Number.NaN) - REPLY_MS;
      });
      console.log(`Deadline to removal: ${spread(delays)}`);
    },
  );
}
