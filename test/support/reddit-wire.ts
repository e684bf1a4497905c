import { afterEach, beforeEach } from "vitest";
import { type RedditSandbox, startRedditSandbox } from "../../sandbox/reddit/server.ts";
import type { Site } from "../../sandbox/reddit/site.ts";
import { WireClient } from "./wire-client.ts";

export let sandbox: RedditSandbox;
export let site: Site;
export let client: WireClient;

/** Gives each test of the calling file a fresh Reddit stand-in with one subreddit, and a client signed in to it. */
export function useRedditSandbox(): void {
  beforeEach(async () => {
    sandbox = await startRedditSandbox();
    site = sandbox.site;
    site.addSubreddit("Cats", { moderators: ["Mia"] });
    client = new WireClient(sandbox);
    await client.signIn();
  });

  afterEach(() => sandbox.close());
}
