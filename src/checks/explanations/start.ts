import { changeCases } from "../../cases/case-log.ts";
import type { Store } from "../../db/store.ts";
import { sameName } from "../../input/names.ts";
import { matches } from "../../input/pattern.ts";
import type { Item } from "../../reddit/reddit.ts";
import type { Subject } from "../check.ts";
import { advance } from "./driver.ts";
import { postStanding } from "./inputs.ts";
import { initialState } from "./machine.ts";
import { type ExplainSettings, explainSettings } from "./settings.ts";

/** Begins the flow for a new post, unless it is excluded. Safe to repeat. */
export async function startExplanation(
  store: Store,
  botName: string,
  { item, subreddit, settings: values, now }: Subject,
): Promise<void> {
  const settings = explainSettings(values);
  if (item.kind !== "post" || !settings.enabled || exclusionOf(item, settings)) return;
  await changeCases(store, async (store) => {
    const post = await postStanding(store.db, item, botName);
    if (post.standing === "approved" && subreddit.moderators?.includes(item.author.toLowerCase())) return;
    const state = initialState(post, settings, now.getTime());
    await store.db
      .insertInto("explanations")
      .values({ postId: item.id, state: JSON.stringify(state) })
      .onConflict((conflict) => conflict.column("postId").doNothing())
      .execute();
    await advance(store, botName, item.id);
  });
}

/** Why a post is left alone, if it is. */
export function exclusionOf(post: Item, settings: ExplainSettings): string | undefined {
  const { flairList, flairListType, exclusionRegex, exclusionType } = settings;
  const listed = flairList.some(
    (flair) => sameName(post.flairId, flair) || sameName(post.flairText?.trim() ?? null, flair),
  );
  if (flairList.length > 0 && listed !== (flairListType === "inclusion")) return "its flair excludes it";
  if (!exclusionRegex) return undefined;
  const texts = [
    ...(exclusionType === "body" ? [] : [post.title ?? ""]),
    ...(exclusionType === "title" ? [] : [post.body]),
  ];
  const results = texts.map((text) => matches(exclusionRegex, text));
  if (results.includes(true)) return "it matches explain.exclusionRegex";
  return results.includes(undefined) ? "explain.exclusionRegex took too long on it" : undefined;
}
