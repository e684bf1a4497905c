import type { Block } from "../src/chat/card.ts";
import { loadExplanation } from "../src/features/explanations/driver.ts";
import { exclusionOf } from "../src/features/explanations/exclusion.ts";
import { linksOf } from "../src/features/explanations/finding.ts";
import { watchPeriod } from "../src/features/explanations/scores.ts";
import { type ExplainSettings, explainSettings } from "../src/features/explanations/settings.ts";
import type { Explanation } from "../src/features/explanations/state.ts";
import { roughDuration } from "../src/input/durations.ts";
import { headingOf } from "../src/pipeline/cards/excerpt.ts";
import { defineCommand } from "../src/pipeline/feature.ts";
import { fetchLinkedItem, linkedItemId } from "../src/store/items/linked-item.ts";
import { findItem } from "../src/store/items/stored-items.ts";
import { loadSettings } from "../src/store/settings/stored-settings.ts";
import { findWatched } from "../src/store/subreddits/watch-list.ts";
import { shorten } from "../src/text/shorten.ts";
import { utcMinute } from "../src/text/utc.ts";
import { linkOption } from "./options.ts";
import { maskedLikePost } from "./post-quote.ts";

const QUOTE_LENGTH = 1000;

export const explanation = defineCommand({
  name: "explanation",
  description: "A post's explanation: its state, its deadline and its modmail conversation",
  options: { link: linkOption },
  async run({ link }, { store, reddit }) {
    const { db } = store;
    const itemFor = async (itemId: string) =>
      (await findItem(db, itemId)) ?? fetchLinkedItem(store, reddit, { itemId });
    // A link to a comment, such as the bot's own, means its post.
    const post = await itemFor((await itemFor(await linkedItemId(reddit, link))).postId);
    const settings = explainSettings(await loadSettings(db, post.subreddit));
    const state = await loadExplanation(db, post.id);
    if (!state) {
      const reason = !(await findWatched(db, post.subreddit))
        ? `r/${post.subreddit} is not watched`
        : !settings.enabled
          ? "explain.enabled is off"
          : ((await exclusionOf(post, settings)) ??
            "its author is exempt, or it was posted before explanations were on");
      return { ...headingOf(post), body: [[{ bold: "No explanation was asked for" }, `: ${reason}.`]] };
    }
    const [headline, detail] = describe(state, settings);
    const quote: Block[] = state.text
      ? [{ quote: shorten(await maskedLikePost(reddit, post, state.text), QUOTE_LENGTH) }]
      : [];
    return { ...headingOf(post), body: [[{ bold: headline }], [detail], ...linksOf(state), ...quote] };
  },
});

function describe(state: Explanation, settings: ExplainSettings): [headline: string, detail: string] {
  const { phase, reason, deadline, lateUntil, alert, standing, text, conversation } = state;
  const postStatus = standing === "ours" ? "Modroom removed the post." : "The post is still up.";
  const unexplained = conversation ? "No explanation yet, and no deadline" : "No explanation is asked for";
  const explained = text !== undefined ? "Explanation accepted" : unexplained;
  const period = watchPeriod(state, settings);
  switch (phase) {
    case "asking":
      return ["The request is on its way", "The clock starts when it has been delivered."];
    case "undelivered":
      return ["The request could not be delivered", `${alert?.detail}. The post stays up.`];
    case "awaiting":
      return [
        "Awaiting an explanation",
        deadline
          ? `The deadline is ${describeTime(deadline)}.`
          : "The clock starts when its author has been told of the extension.",
      ];
    case "overdue":
      return [
        "The deadline has passed",
        `${postStatus} A late reply is taken until ${describeTime(lateUntil ?? Date.now() + settings.lateReplyDuration)}.`,
      ];
    case "expired":
      return ["No explanation came in time", postStatus];
    case "watching":
      return [explained, period ? `The comment's score is watched until ${describeTime(period.until)}.` : ""];
    case "failed":
      return [alert?.detail ?? "", postStatus];
    case "held":
      return [
        standing === "filtered" ? "Held by a filter" : "Removed for another reason",
        "Nothing happens unless a moderator approves it.",
      ];
    case "safe":
      return [explained, `The post is safe: ${reason}.`];
    case "ended":
      return ["Closed", `Nothing more happens: ${reason}.`];
  }
}

function describeTime(time = 0): string {
  const leftMs = time - Date.now();
  return `${utcMinute(new Date(time))} (${leftMs > 0 ? `in ${roughDuration(leftMs)}` : "now"})`;
}
