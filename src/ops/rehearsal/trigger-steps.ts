import type { ActivityFeed } from "../../reddit/activity.ts";
import { commentOf, entriesOf, NOW, postOf, type Stage, type Step, shown } from "./stage.ts";

/** For a route that is told of new items. Reading its log takes nothing away from a running service. */
export function triggerSteps(activity: ActivityFeed): Step[] {
  const hearing = (kind: string, idOf: (stage: Stage) => string): Step => ({
    name: `Hear of the ${kind} by a trigger`,
    async run(stage) {
      const wanted = idOf(stage);
      let cursor: string | undefined;
      await shown(stage, async () => {
        const heard = await activity.read(stage.subreddit, { cursor, since: stage.startedAt, withLog: false });
        cursor = heard.cursor;
        return [...heard.arrived, ...heard.changed].some(({ id }) => id === wanted);
      });
    },
  });
  return [
    hearing("post", postOf),
    hearing("comment", commentOf),
    {
      name: "Find the comment in its thread",
      async run(stage) {
        const wanted = commentOf(stage);
        await shown(stage, async () =>
          (await entriesOf(activity.thread(stage.subreddit, postOf(stage), NOW))).some(({ id }) => id === wanted),
        );
      },
    },
  ];
}
