import { context, reddit, type WikiPage } from "@devvit/web/server";
import { z } from "zod";
import { name, read, unlessNotFound, write } from "../operation.ts";
import { fewAtATime } from "../things.ts";

const MODERATORS_ONLY = 2;

const page = z.string().regex(/^[\w-]+(?:\/[\w-]+)*$/);

function wikiPage(page: string): Promise<WikiPage | undefined> {
  return reddit.getWikiPage(context.subredditName, page, { wikiVersion: "v1" }).catch(unlessNotFound);
}

async function describeSubreddit(name: string): Promise<object | null> {
  const info = await reddit.getSubredditInfoByName(name).catch(unlessNotFound);
  return info ? { id: info.id, name: info.name, isNsfw: info.isNsfw, isQuarantined: info.isQuarantined } : null;
}

export const SUBREDDIT = {
  installation: read({}, async () => ({ id: context.subredditId, name: context.subredditName })),
  subreddits: read({ names: z.array(name).max(25) }, ({ names }) => fewAtATime(names, describeSubreddit)),
  removalReasons: read({}, () => reddit.getSubredditRemovalReasons(context.subredditName)),
  postFlairTemplates: read({}, async () =>
    (await reddit.getPostFlairTemplates(context.subredditName)).map(({ id, text }) => ({ id, text })),
  ),
  wikiPage: read({ page }, async ({ page }) => {
    const found = await wikiPage(page);
    return found && { content: found.content, revisionId: found.revisionId, author: found.revisionAuthor?.username };
  }),

  writeWikiPage: write(
    { page, content: z.string(), reason: z.string().max(256), previous: z.string().max(100).optional() },
    async ({ previous, ...edit }) => {
      // The SDK cannot make an edit depend on a revision. Looking just before leaves only a moment for another edit.
      if (previous && (await wikiPage(edit.page))?.revisionId !== previous) return "conflict";
      await reddit.updateWikiPage({ ...edit, subredditName: context.subredditName, wikiVersion: "v1" });
      return "written";
    },
  ),
  restrictWikiPage: write({ page }, async ({ page }) => {
    const settings = { page, listed: true, permLevel: MODERATORS_ONLY, wikiVersion: "v1" } as const;
    return (await reddit.updateWikiPageSettings({ ...settings, subredditName: context.subredditName })).permLevel;
  }),
};
