import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Call, Request } from "../../connector/src/protocol.ts";
import { parseJson } from "../../src/text/parse-json.ts";
import { PACKAGE_ROOT } from "../../src/version.ts";
import { Faults } from "../faults.ts";
import { listenOnLoopback, type SandboxRequest, type SandboxResponse } from "../loopback.ts";
import type { Subreddit } from "../reddit/model.ts";
import type { Store } from "../reddit/store.ts";
import { OPTIONS_HEADER, type RedisChore, type RuntimeOptions } from "./protocol.ts";
import { runtimeThread } from "./runtime-thread.ts";
import { listenForTriggers, type Trigger } from "./triggers.ts";

export interface GatewayOptions extends Partial<Omit<RuntimeOptions, "siteUrl">> {
  /** Over all installations, which is the stricter reading of Reddit's limit. Default: 5. */
  requestsPerSecond?: number;
  /** Another build of the connector. */
  bundle?: string;
}

export interface Gateway {
  env: Record<string, string>;
  /** Between Modroom and the gateway. */
  faults: Faults;
  requests: { subreddit: string | undefined; calls: Call[]; status: number; at: number }[];
  /** After how many milliseconds a trigger is delivered, once for each: none drops it, and two repeat it. */
  deliveries: (trigger: Trigger["payload"]) => number[];
  token: string;
  endpointsGranted: boolean;
  /** Subreddits that the app's account moderates without the app being installed. */
  uninstalled: Set<string>;
  /** Waits for the triggers that are on their way. */
  delivered(): Promise<void>;
  /** What a moderator is shown for the app's entry in the subreddit's menu. */
  useMenu(subreddit: string): Promise<unknown>;
  onRedis(subreddit: string, chore: RedisChore): Promise<unknown>;
  close(): Promise<void>;
}

interface AppConfig {
  name: string;
  server: { externalEndpoints: Record<string, { endpoint: string; scopes?: string[] }> };
  triggers: Record<string, string>;
  menu: { items: { endpoint: string }[] };
}

const TOKEN = "devvit_at_sandbox-reddit-token";
/** Where a team tries its app out. */
const FIRST_SUBREDDIT = "ConnectorTrials";
/** What is dated further back than this happened before the app was installed. */
const BACKDATED_MS = 30_000;
const ADDRESS = /^\/([a-z\d-]+)-([a-z\d]+)-external\.devvit\.net(\/.*)$/;

/**
 * Devvit's gateway, in front of the real connector. Its limit and its tokens are from Devvit's guide to external
 * endpoints. The guide gives no statuses for refusals, so 401, 403, 404 and 429 are only HTTP's usual ones.
 */
export async function startGateway(store: Store, siteUrl: string, options: GatewayOptions = {}): Promise<Gateway> {
  const { requestsPerSecond = 5, bundle, callMs = 0, redisMs = 0 } = options;
  const config: AppConfig = JSON.parse(readFileSync(join(PACKAGE_ROOT, "connector/devvit.json"), "utf8"));
  const runtime = await runtimeThread(bundle);

  // The account that was the bot stays on the team.
  for (const subreddit of store.moderatedByBot()) subreddit.moderators.push(store.bot.name);
  store.bot.name = store.ensureAccount(config.name).name;
  const first = Object.assign(store.ensureSubreddit(FIRST_SUBREDDIT), { botIsModerator: true });
  const isInstalled = ({ botIsModerator, name }: Subreddit): boolean =>
    botIsModerator && !gateway.uninstalled.has(name);

  async function forward({ id, name }: Subreddit, path: string, body: string): Promise<SandboxResponse> {
    const account = `t2_${store.ensureAccount(config.name).id}`;
    const headers = {
      "content-type": "application/json",
      "devvit-app": config.name,
      "devvit-app-user": account,
      "devvit-user": account,
      "devvit-subreddit": `t5_${id}`,
      "devvit-subreddit-name": name,
      [OPTIONS_HEADER]: JSON.stringify({ siteUrl, callMs, redisMs } satisfies RuntimeOptions),
    };
    const response = await fetch(runtime.url + path, { method: "POST", headers, body });
    return { status: response.status, headers: { "content-type": "application/json" }, body: await response.text() };
  }

  let admittedAt: number[] = [];
  function refusalOf({ headers }: SandboxRequest, subreddit: Subreddit | undefined, path: string): number | undefined {
    if (!subreddit || !isInstalled(subreddit)) return 404;
    if (headers.authorization?.replace(/^bearer /i, "") !== gateway.token) return 401;
    const declared = Object.values(config.server.externalEndpoints).find(({ endpoint }) => endpoint === path);
    if (!declared) return 404;
    if (!gateway.endpointsGranted || !declared.scopes?.includes("global")) return 403;
    admittedAt = admittedAt.filter((at) => Date.now() - at < 1000);
    return admittedAt.length < requestsPerSecond ? void admittedAt.push(Date.now()) : 429;
  }

  const faults = new Faults();
  const server = await listenOnLoopback(async (request) => {
    const [, app, id, path = ""] = ADDRESS.exec(request.path) ?? [];
    const subreddit = store.allSubreddits().find((one) => one.id === id && app === config.name);
    const status = refusalOf(request, subreddit, path);
    const calls = (parseJson(request.body) as Partial<Request> | undefined)?.calls ?? [];
    gateway.requests.push({ subreddit: subreddit?.name, calls, status: status ?? 200, at: Date.now() });
    if (status || !subreddit) return { status: status ?? 404 };
    return forward(subreddit, path, request.body).catch(() => ({ status: 502 }));
  }, faults);

  const underWay = new Set<Promise<unknown>>();
  listenForTriggers(store, ({ subreddit: name, at, payload }) => {
    const [subreddit, path] = [store.subreddit(name), config.triggers[`on${payload.type}`]];
    if (!path || !isInstalled(subreddit) || Date.now() - +at > BACKDATED_MS) return;
    const body = JSON.stringify(payload);
    for (const delayMs of gateway.deliveries(payload)) {
      const delivery = sleep(delayMs, undefined, { ref: false })
        .then(() => forward(subreddit, path, body))
        // As Devvit promises no delivery.
        .catch(() => {})
        .finally(() => underWay.delete(delivery));
      underWay.add(delivery);
    }
  });

  const gateway: Gateway = {
    env: {
      REDDIT_CONNECTOR_APP: config.name,
      REDDIT_CONNECTOR_TOKEN: TOKEN,
      REDDIT_CONNECTOR_SUBREDDIT_ID: `t5_${first.id}`,
      REDDIT_CONNECTOR_API_URL: server.url,
    },
    faults,
    requests: [],
    deliveries: () => [0],
    token: TOKEN,
    endpointsGranted: true,
    uninstalled: new Set(),
    delivered: async () => void (await Promise.all(underWay)),
    useMenu: async (name) =>
      JSON.parse(String((await forward(store.subreddit(name), config.menu.items[0]?.endpoint ?? "", "{}")).body)),
    onRedis: (name, chore) => runtime.onRedis(`t5_${store.subreddit(name).id}`, chore),
    close: server.close,
  };
  return gateway;
}
