import { z } from "zod";
import { DEFAULT_THROTTLE_MS, RedditError, writeThrottle } from "../reddit-error.ts";

export interface RawResponse {
  status: number;
  headers: Headers;
  /** Undefined when the answer was empty or not JSON. */
  body: unknown;
  empty: boolean;
}

const explained = z.object({ reason: z.string().nullish(), explanation: z.string().nullish() });
const formErrors = z.object({
  json: z.object({ errors: z.array(z.tuple([z.string(), z.string().catch("no explanation")], z.unknown())) }),
});
const createdThing = z.object({ json: z.object({ data: z.object({ things: z.array(z.unknown()).min(1) }) }) });
const bareFailure = z.object({ success: z.literal(false) });
const statusInBody = z.object({ error: z.int().min(400) });
const tokenError = z.object({ error: z.string() });
const token = z.object({ access_token: z.string(), expires_in: z.number(), scope: z.string() });

/** What went wrong with an API call, if anything. Reddit reports some failures under HTTP 200. */
export function apiFailure(answer: RawResponse): RedditError | undefined {
  const status = statusInBody.safeParse(answer.body).data?.error ?? answer.status;
  if (status >= 200 && status < 300) return failureDespiteStatus(answer);
  const cause = explained.safeParse(answer.body).data ?? {};
  return Object.assign(statusFailure({ ...answer, status }, cause), { status, code: cause.reason ?? undefined });
}

function statusFailure(
  { status, headers, body }: RawResponse,
  { reason, explanation }: z.output<typeof explained>,
): RedditError {
  const detail = [status, explanation ?? reason].filter(Boolean).join(", ");
  if (status === 429) return new RedditError("throttled", "Reddit is limiting requests (429)", throttleMs(headers));
  if (reason === "RATELIMIT") return writeThrottle(explanation ?? "");
  if (status === 413 || reason === "CONTENT_LENGTH_ERROR") {
    return new RedditError("rejected", `The text would be larger than Reddit allows (${status})`);
  }
  if (status === 401) return new RedditError("credentials", "Reddit does not accept the bot's login (401)");
  if (headers.get("www-authenticate")?.includes("insufficient_scope")) {
    return new RedditError("rejected", "REDDIT_REFRESH_TOKEN lacks a scope that this needs (403)");
  }
  // A 403 that is a web page comes from Reddit's edge servers and says nothing about permissions.
  if (status === 403 && body !== undefined) return new RedditError("forbidden", `Reddit refused (${detail})`);
  // An unknown subreddit redirects to the search page.
  if (status === 404 || status === 302) return new RedditError("not-found", `Reddit did not find it (${detail})`);
  if (status >= 400 && status < 500 && status !== 403 && status !== 408) {
    return new RedditError("rejected", `Reddit rejected the request (${detail})`);
  }
  return new RedditError("unavailable", `Reddit is having trouble (${status})`);
}

/** What went wrong with a login, if anything, naming the variables to mend. */
export function loginFailure(answer: RawResponse, grant: "password" | "refresh_token"): RedditError | undefined {
  if (answer.status === 200 && token.safeParse(answer.body).success) return undefined;
  const code = tokenError.safeParse(answer.body).data?.error;
  if (answer.status === 401) {
    return new RedditError("credentials", "REDDIT_CLIENT_ID or REDDIT_CLIENT_SECRET is not accepted by Reddit");
  }
  if (code === "unauthorized_client") {
    return new RedditError("credentials", "REDDIT_CLIENT_ID is not a script app, so it needs REDDIT_REFRESH_TOKEN");
  }
  if (answer.status === 400 || (answer.status === 200 && code)) {
    return new RedditError(
      "credentials",
      grant === "password"
        ? "REDDIT_USERNAME or REDDIT_PASSWORD is not accepted by Reddit (two-factor accounts need a refresh token)"
        : "REDDIT_REFRESH_TOKEN is not accepted by Reddit",
    );
  }
  const failure = answer.status === 429 ? apiFailure(answer) : undefined;
  return failure ?? new RedditError("unavailable", `Reddit's login is having trouble (${answer.status})`);
}

function failureDespiteStatus({ body, empty }: RawResponse): RedditError | undefined {
  // A web page, such as a notice of maintenance, does not say that a write happened.
  if (body === undefined && !empty) return new RedditError("unavailable", "Reddit's answer could not be read");
  if (bareFailure.safeParse(body).success) return new RedditError("rejected", "Reddit rejected the request");
  const [first] = formErrors.safeParse(body).data?.json.errors ?? [];
  // An answer can hold a complaint and the created thing at once. The thing is what counts.
  if (!first || createdThing.safeParse(body).success) return undefined;
  const [code, text] = first;
  const failure =
    code === "RATELIMIT" || code === "SUBREDDIT_RATELIMIT"
      ? writeThrottle(text)
      : new RedditError("rejected", `Reddit rejected the request (${code}: ${text})`);
  return Object.assign(failure, { code });
}

function throttleMs(headers: Headers): number {
  const windowSpent = Number.parseFloat(headers.get("x-ratelimit-remaining") ?? "") < 1;
  const seconds = headers.get("retry-after") ?? (windowSpent ? headers.get("x-ratelimit-reset") : null);
  return Number(seconds) * 1000 || DEFAULT_THROTTLE_MS;
}
