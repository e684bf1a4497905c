import { describeProblem } from "../../input/formats/tree.ts";
import type { Services } from "../../pipeline/feature.ts";
import { raiseNotice, resolveNotice } from "../../pipeline/notices.ts";
import type { Subreddit } from "../../store/subreddits/watch-list.ts";
import { type Rules, unmetNeeds } from "./format/load.ts";

const MOST_LISTED = 6;

/** Rules that were saved on one route would otherwise go quiet on the other, with nobody told. */
export function noticeUnmetNeeds({ store, reddit }: Services, { key, name }: Subreddit, rules: Rules): Promise<void> {
  const [topic, unmet] = [`rule-needs:${key}`, unmetNeeds(rules, reddit.lacks)];
  if (unmet.length === 0) return resolveNotice(store, topic);
  const more = unmet.length > MOST_LISTED ? [`And ${unmet.length - MOST_LISTED} more.`] : [];
  return raiseNotice(store, {
    topic,
    title: `Some rules of r/${name} do less through the connector`,
    text: [...unmet.slice(0, MOST_LISTED).map(describeProblem), ...more].join(" · "),
  });
}
