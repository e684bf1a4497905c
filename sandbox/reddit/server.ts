import { type Gateway, type GatewayOptions, startGateway } from "../devvit/gateway.ts";
import { asInstalledIn } from "../devvit/installation.ts";
import { INSTALLATION_HEADER } from "../devvit/protocol.ts";
import { Faults } from "../faults.ts";
import { listenOnLoopback, type SandboxRequest, type SandboxResponse } from "../loopback.ts";
import type { ConsentPage } from "./consent.ts";
import { BOT_NAME } from "./model.ts";
import { CREDENTIALS, OAuth } from "./oauth.ts";
import { RateWindow } from "./rate-window.ts";
import { findRoute } from "./routes/table.ts";
import { Site } from "./site.ts";
import { Store } from "./store.ts";
import { escapeStrings } from "./wire/encoding.ts";
import { formResult, httpError } from "./wire/errors.ts";

export interface RedditSandboxOptions {
  /** Requests per window. Default: 1000. */
  rateLimit?: number;
  /** Default: ten minutes. */
  rateWindowMs?: number;
}

export interface RecordedRequest {
  method: string;
  path: string;
  /** The query and the form. */
  params: Record<string, string>;
  userAgent: string | undefined;
  status: number;
  at: number;
}

export interface RedditSandbox {
  url: string;
  env: {
    REDDIT_CLIENT_ID: string;
    REDDIT_CLIENT_SECRET: string;
    REDDIT_USERNAME: string;
    REDDIT_PASSWORD: string;
    REDDIT_API_URL: string;
    REDDIT_AUTH_URL: string;
  };
  refreshToken: string;
  consent: ConsentPage;
  site: Site;
  faults: Faults;
  /** Every request that got past the faults, with the status that the sandbox itself gave it. */
  requests: RecordedRequest[];
  /** The access tokens given out so far answer 401 from now on. */
  expireTokens(): void;
  /** The refresh token gives only these scopes from now on. A password gives them all. */
  limitScopes(scopes: string[]): void;
  /** Counts requests against the present window, as if another client shared the app. */
  spendBudget(requests: number): void;
  /**
   * Gives the matching paths a limit of their own, which the headers do not show. PRAW's manual ("Ratelimits") tells of
   * such limits, and importers of mod notes meet one as a 429.
   */
  limitEndpoint(path: RegExp, perMinute: number): void;
  /** Installs the connector wherever the bot moderates, and makes the app's account the bot. */
  startConnector(options?: GatewayOptions): Promise<Gateway>;
  close(): Promise<void>;
}

/** Node's fetch fills in "node" when the caller sets no user agent. */
const MISSING_USER_AGENT = /^(node|undici|)$/;

const BLOCKED: SandboxResponse = {
  status: 403,
  headers: { "content-type": "text/html" },
  body: "<!doctype html><title>Blocked</title><p>Send a User-Agent that names your application.</p>",
};

const UNAUTHORIZED: SandboxResponse = {
  ...httpError(401),
  headers: { "www-authenticate": 'Bearer realm="reddit", error="invalid_token"' },
};

const OUT_OF_SCOPE: SandboxResponse = {
  ...httpError(403),
  headers: { "www-authenticate": 'Bearer realm="reddit", error="insufficient_scope"' },
};

/** Starts a stand-in for both www.reddit.com and oauth.reddit.com. */
export async function startRedditSandbox(options: RedditSandboxOptions = {}): Promise<RedditSandbox> {
  const store = new Store();
  const oauth = new OAuth();
  const faults = new Faults();
  const rateWindow = new RateWindow(options.rateLimit ?? 1000, options.rateWindowMs ?? 600_000);
  const endpointWindows = new Map<RegExp, RateWindow>();
  const requests: RecordedRequest[] = [];
  let gateway: Gateway | undefined;

  function answer({ method, path, headers }: SandboxRequest, params: Record<string, string>): SandboxResponse {
    if (MISSING_USER_AGENT.test(headers["user-agent"] ?? "")) return BLOCKED;
    if (method === "POST" && /^\/api\/v1\/access_token\/?$/.test(path)) {
      return oauth.grant(headers.authorization, params);
    }
    if (method === "GET" && path === "/api/v1/authorize") return oauth.consent.visit(params);

    const found = findRoute(method, path);
    const serve = (): SandboxResponse => {
      if (!found) return httpError(404);
      const throttle = store.throttles.take(method, path);
      if (!throttle) return found.route.answer({ store, params }, ...found.groups);
      return found.route.throttled?.({ store, params }, throttle) ?? formResult(params, [throttle.error]);
    };
    const installation = headers[INSTALLATION_HEADER];
    if (typeof installation === "string") return asInstalledIn(store, installation, serve);
    if (found?.route.isPublic && !headers.authorization) return serve();
    const scopes = oauth.scopesOf(headers.authorization);
    if (!scopes) return UNAUTHORIZED;
    if (found && !scopes.includes("*") && !scopes.includes(found.route.scope)) return OUT_OF_SCOPE;

    const budget = rateWindow.spend(Date.now());
    const isOverOwnLimit = [...endpointWindows].some(
      ([match, own]) => match.test(path) && !own.spend(Date.now()).allowed,
    );
    const response = budget.allowed && !isOverOwnLimit ? serve() : httpError(429);
    const isEscaped = params.raw_json !== "1" && response.body !== undefined;
    return {
      status: response.status,
      headers: { ...budget.headers, ...response.headers },
      body: isEscaped ? escapeStrings(response.body) : response.body,
    };
  }

  const { url, close } = await listenOnLoopback((request) => {
    const params = readParams(request);
    const response = answer(request, params);
    const { method, path, headers } = request;
    requests.push({ method, path, params, userAgent: headers["user-agent"], status: response.status, at: Date.now() });
    return response;
  }, faults);

  return {
    url,
    env: {
      REDDIT_CLIENT_ID: CREDENTIALS.clientId,
      REDDIT_CLIENT_SECRET: CREDENTIALS.clientSecret,
      REDDIT_USERNAME: BOT_NAME,
      REDDIT_PASSWORD: CREDENTIALS.password,
      REDDIT_API_URL: url,
      REDDIT_AUTH_URL: url,
    },
    refreshToken: CREDENTIALS.refreshToken,
    consent: oauth.consent,
    site: new Site(store),
    faults,
    requests,
    expireTokens: () => oauth.expireTokens(),
    limitScopes(scopes) {
      oauth.refreshScopes = scopes;
    },
    spendBudget(count) {
      for (let spent = 0; spent < count; spent++) rateWindow.spend(Date.now());
    },
    limitEndpoint: (path, perMinute) => void endpointWindows.set(path, new RateWindow(perMinute, 60_000)),
    async startConnector(options) {
      gateway = await startGateway(store, url, options);
      return gateway;
    },
    async close() {
      await gateway?.close();
      await close();
    },
  };
}

/** Like Reddit, it ignores a body that is not declared as a form. */
function readParams({ query, headers, body }: SandboxRequest): Record<string, string> {
  const isForm = headers["content-type"]?.startsWith("application/x-www-form-urlencoded");
  return Object.fromEntries([...query, ...new URLSearchParams(isForm ? body : "")]);
}
