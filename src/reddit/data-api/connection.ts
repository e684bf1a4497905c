import Snoowrap from "snoowrap";
import { parseJson } from "../../text/parse-json.ts";
import { REDDIT_SITE } from "../../text/reddit-site.ts";
import { readBody } from "../answers.ts";
import type { Budget } from "../budget.ts";
import type { Priority } from "../reddit.ts";
import { RedditError } from "../reddit-error.ts";
import { userAgent } from "../user-agent.ts";
import { apiFailure, loginFailure, type RawResponse } from "./failures.ts";
import { accountShape } from "./shapes.ts";

export interface RedditConfig {
  clientId: string;
  clientSecret: string;
  login: { refreshToken: string } | { username: string; password: string };
  apiUrl: string;
  authUrl: string;
}

export type Parameters = Record<string, string | number | boolean | undefined>;

/** The part of the `request` package's options that snoowrap fills in. */
interface RawRequest {
  uri: string;
  method: string;
  headers: Record<string, string>;
  auth: { bearer: string } | { user: string; pass: string };
  qs?: Parameters;
  form?: Parameters;
  wantsLocation?: boolean;
}

const TIMEOUT_MS = 25_000;
const OWN_ACCOUNT = "api/v1/me";

/**
 * snoowrap keeps the OAuth session and builds the requests; they travel by fetch. Its own transport fixes the hosts,
 * retries outside our budget and puts the bearer token into its errors.
 */
export class Connection extends Snoowrap {
  readonly #config: RedditConfig;
  readonly #budget: Budget;
  readonly #closed = new AbortController();
  #login: Promise<string> | undefined;
  #botName: string | undefined;

  constructor(config: RedditConfig, budget: Budget) {
    const { clientId, clientSecret, login } = config;
    super({ clientId, clientSecret, ...login, userAgent: userAgent("username" in login ? login.username : undefined) });
    this.config({ proxies: false, warnings: false });
    this.#config = config;
    this.#budget = budget;
  }

  get(uri: string, qs: Parameters, priority: Priority): Promise<unknown> {
    return this.#request({ uri, method: "get", qs }, priority);
  }

  post(uri: string, form: Parameters, priority: Priority): Promise<unknown> {
    return this.#request({ uri, method: "post", form: { ...form, api_type: "json" } }, priority);
  }

  /** Where a path redirects to. No redirect is ever followed. */
  async locate(uri: string, priority: Priority): Promise<URL | undefined> {
    const location = await this.#request({ uri, method: "get", wantsLocation: true }, priority);
    return (typeof location === "string" && URL.parse(location, REDDIT_SITE)) || undefined;
  }

  async #request(request: Omit<RawRequest, "headers" | "auth">, priority: Priority): Promise<unknown> {
    // Reddit wants the account in the User-Agent, and a refresh token does not say whose it is.
    if ("refreshToken" in this.#config.login && request.uri !== OWN_ACCOUNT) await this.botName(priority);
    const send = async (): Promise<unknown> => {
      await this.updateAccessToken();
      const open: () => unknown = await this.#budget.spend(
        priority,
        () => this.oauthRequest(request),
        endpointOf(request),
      );
      return open();
    };
    const token = await this.updateAccessToken();
    try {
      return await send();
    } catch (error) {
      if (!(error instanceof RedditError) || error.failure !== "credentials") throw error;
      // The token was revoked or ran out early. A 401 did nothing, so even a write is safe to repeat.
      if (this.accessToken === token) this.accessToken = "";
      return send();
    }
  }

  /** Requests that start together share one login. */
  override updateAccessToken(): Promise<string> {
    this.#login ??= Promise.resolve(super.updateAccessToken()).finally(() => {
      this.#login = undefined;
    });
    return this.#login;
  }

  override async rawRequest(options: object): Promise<unknown> {
    const request = options as RawRequest;
    if ("bearer" in request.auth) return this.#callApi(request, request.auth.bearer);
    const basic = Buffer.from(`${request.auth.user}:${request.auth.pass}`).toString("base64");
    const answer = await this.#fetch(this.#config.authUrl, request, `Basic ${basic}`);
    const failure = loginFailure(answer, "refreshToken" in this.#config.login ? "refresh_token" : "password");
    if (failure) throw failure;
    return answer.body;
  }

  /** The budget does the pacing. snoowrap's version sets negative timers, about which Node warns. */
  async _awaitRequestDelay(): Promise<void> {}

  async botName(priority: Priority): Promise<string> {
    this.#botName ??= readBody(accountShape, await this.get(OWN_ACCOUNT, {}, priority)).name;
    this.userAgent = userAgent(this.#botName);
    return this.#botName;
  }

  close(): void {
    this.#closed.abort();
  }

  async #callApi(request: RawRequest, bearer: string): Promise<{ body: () => unknown }> {
    const answer = await this.#fetch(this.#config.apiUrl, request, `bearer ${bearer}`);
    const header = (name: string): number => Number.parseFloat(answer.headers.get(`x-ratelimit-${name}`) ?? "");
    const reported = { used: header("used"), remaining: header("remaining"), resetsInMs: header("reset") * 1000 };
    if (Object.values(reported).every(Number.isFinite)) this.#budget.observe(reported);
    if (request.wantsLocation && answer.status < 400) return { body: () => answer.headers.get("location") };
    const failure = apiFailure(answer);
    if (failure && answer.status === 429) {
      // With requests to spare, it is a limit of the endpoint's own, such as that of mod notes.
      if (reported.remaining >= 1) this.#budget.pauseEndpoint(endpointOf(request), failure.retryAfterMs);
      else this.#budget.pause(failure.retryAfterMs);
    }
    if (failure) throw failure;
    // snoowrap rewrites plain data into its own objects, where `banned_by: true` becomes a user. It passes a function on.
    return { body: () => answer.body };
  }

  async #fetch(baseUrl: string, request: RawRequest, authorization: string): Promise<RawResponse> {
    try {
      const response = await fetch(`${baseUrl}/${request.uri}?${encode(request.qs)}`, {
        method: request.method.toUpperCase(),
        headers: { ...request.headers, authorization },
        body: request.form && encode(request.form),
        redirect: "manual",
        signal: AbortSignal.any([this.#closed.signal, AbortSignal.timeout(TIMEOUT_MS)]),
      });
      const text = await response.text();
      return { status: response.status, headers: response.headers, body: parseJson(text), empty: text.trim() === "" };
    } catch (error) {
      const timedOut = error instanceof Error && error.name === "TimeoutError";
      throw new RedditError("unavailable", timedOut ? "Reddit did not answer in time" : "Reddit could not be reached");
    }
  }
}

function encode(parameters: Parameters = {}): URLSearchParams {
  const given = Object.entries(parameters).filter(([, value]) => value !== undefined);
  return new URLSearchParams(given.map(([name, value]): [string, string] => [name, String(value)]));
}

/** The parts of a path that name a subreddit, a user, a page, a post, a share link or a conversation. */
const NAMES =
  /(?<=^(?:r|u|user)\/|\/s\/|\/conversations\/|^(?:comments|duplicates)\/)[^/]+|(?<=^r\/[^/]+\/wiki\/).+|[^/]+(?=\/removal_reasons$)/g;

/** What all requests of one sort have in common, whomever they are about. */
function endpointOf({ method, uri }: Pick<RawRequest, "method" | "uri">): string {
  return `${method.toLowerCase()} ${uri.replace(NAMES, "*")}`;
}
