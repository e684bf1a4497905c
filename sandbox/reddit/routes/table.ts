import { accountRoutes } from "./accounts.ts";
import { actionRoutes } from "./actions.ts";
import { commentRoutes } from "./comments.ts";
import { contentRoutes } from "./content.ts";
import { distinguishRoutes } from "./distinguish.ts";
import { flairRoutes } from "./flair.ts";
import { memberRoutes } from "./members.ts";
import { modLogRoutes } from "./mod-log.ts";
import { modNoteRoutes } from "./mod-notes.ts";
import { modmailRoutes } from "./modmail.ts";
import { modmailListRoutes } from "./modmail-list.ts";
import { removalReasonRoutes } from "./removal-reasons.ts";
import type { Route } from "./route.ts";
import { searchRoutes } from "./search.ts";
import { submitRoutes } from "./submit.ts";
import { subredditRoutes } from "./subreddits.ts";
import { wikiRoutes } from "./wiki.ts";

const ROUTES: Route[] = [
  ...accountRoutes,
  ...actionRoutes,
  ...commentRoutes,
  ...contentRoutes,
  ...distinguishRoutes,
  ...flairRoutes,
  ...memberRoutes,
  ...modLogRoutes,
  ...modmailListRoutes,
  ...modmailRoutes,
  ...modNoteRoutes,
  ...removalReasonRoutes,
  ...searchRoutes,
  ...submitRoutes,
  ...subredditRoutes,
  ...wikiRoutes,
];

export function findRoute(method: string, path: string): { route: Route; groups: string[] } | undefined {
  // Reddit reads an encoded plus between subreddit names like a plain one.
  const plainPath = path.replace(/\/$/, "").replace(/%2B/gi, "+");
  for (const route of ROUTES) {
    const match = route.method === (method === "HEAD" ? "GET" : method) && route.path.exec(plainPath);
    if (match) return { route, groups: match.slice(1) };
  }
  return undefined;
}
