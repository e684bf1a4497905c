import { DAY, HOUR } from "../../input/durations.ts";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import type { Subject } from "../../pipeline/check.ts";
import { insertNew } from "../../store/db/db.ts";
import type { Store } from "../../store/store.ts";
import { advance } from "./driver.ts";
import { exclusionOf } from "./exclusion.ts";
import { postStanding } from "./inputs.ts";
import { initialState } from "./machine.ts";
import { explainSettings } from "./settings.ts";

/** After downtime, an author is no longer there to answer in time, and in the end nobody reads the post. */
const SEEN_LATE = { notRemovedAfterMs: HOUR, notAskedAfterMs: DAY };

/** Begins the flow for a new post, unless it is excluded. Safe to repeat. */
export async function startExplanation(
  store: Store,
  botName: string,
  { item, subreddit, settings: values, now }: Subject,
): Promise<void> {
  const settings = explainSettings(values);
  if (item.kind !== "post" || !settings.enabled || (await exclusionOf(item, settings))) return;
  await changeCases(store, async (store) => {
    const post = await postStanding(store.db, item, botName);
    if (post.standing === "approved" && subreddit.moderators?.includes(item.author.toLowerCase())) return;
    const ageMs = +now - +item.createdAt;
    if (post.standing === "up" && ageMs > SEEN_LATE.notAskedAfterMs) return;
    const state = initialState(post, settings, now.getTime());
    if (ageMs > SEEN_LATE.notRemovedAfterMs) state.seenLate = true;
    await insertNew(store.db, "explanations", [{ postId: item.id, state: JSON.stringify(state) }]);
    await advance(store, botName, item.id);
  });
}
