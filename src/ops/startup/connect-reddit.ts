import { Budget } from "../../reddit/budget.ts";
import { connectDataApi } from "../../reddit/data-api/data-api.ts";
import { connectDevvit } from "../../reddit/devvit/devvit.ts";
import type { ConnectorOptions } from "../../reddit/devvit/installations.ts";
import { REQUEST_GAP_MS } from "../../reddit/devvit/request-queue.ts";
import { NO_MEMORY } from "../../reddit/memory.ts";
import type { Reddit } from "../../reddit/reddit.ts";
import type { RedditRoute } from "./environment.ts";

export function connectReddit(
  route: RedditRoute,
  { budget = new Budget(), memory = () => NO_MEMORY, gapMs = REQUEST_GAP_MS }: Partial<ConnectorOptions> = {},
): Reddit {
  return "app" in route ? connectDevvit(route, { budget, memory, gapMs }) : connectDataApi(route, budget);
}
