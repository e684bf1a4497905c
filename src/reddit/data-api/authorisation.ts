import { z } from "zod";
import { RedditError } from "../reddit-error.ts";
import { userAgent } from "../user-agent.ts";
import type { RedditConfig } from "./connection.ts";
import { loginFailure, type RawResponse } from "./failures.ts";

export type RedditApp = Pick<RedditConfig, "clientId" | "clientSecret" | "authUrl">;

/** Every OAuth scope that Modroom uses. */
export const SCOPES =
  "identity read history modlog modposts modnote report submit edit modmail modcontributors modflair flair wikiread wikiedit modwiki".split(
    " ",
  );

/** For looking up many accounts at once. Modroom works without it, so a token that lacks it is still good. */
const ACCOUNTS_SCOPE = "privatemessages";

const TIMEOUT_MS = 25_000;
const scoped = z.object({ scope: z.string() });
const permanent = z.object({ refresh_token: z.string().min(1) });

/** Throws a RedditError unless Reddit knows this id and secret. Needs no account. */
export async function verifyApp(app: RedditApp): Promise<void> {
  await requestToken(app, { grant_type: "client_credentials" });
}

/** The page on which the bot's account allows the app. */
export function consentUrl({ clientId, authUrl }: RedditApp, redirectUri: string, state: string): string {
  const query = new URLSearchParams({
    client_id: clientId,
    response_type: "code",
    state,
    redirect_uri: redirectUri,
    duration: "permanent",
    scope: [...SCOPES, ACCOUNTS_SCOPE].join(" "),
  });
  return `${authUrl}/api/v1/authorize?${query}`;
}

export async function refreshTokenFor(app: RedditApp, code: string, redirectUri: string): Promise<string> {
  const { body } = await requestToken(app, { grant_type: "authorization_code", code, redirect_uri: redirectUri });
  const token = permanent.safeParse(body).data?.refresh_token;
  if (token) return token;
  throw new RedditError(
    "credentials",
    "Reddit does not accept that code. A code works once, and only for a short time",
  );
}

/** A password gives every scope. */
export async function missingScopes({ login, ...app }: RedditConfig, botName?: string): Promise<string[]> {
  if (!("refreshToken" in login)) return [];
  const answer = await requestToken(app, { grant_type: "refresh_token", refresh_token: login.refreshToken }, botName);
  const failure = loginFailure(answer, "refresh_token");
  if (failure) throw failure;
  const granted = scoped.parse(answer.body).scope.split(/[ ,]/);
  return granted.includes("*") ? [] : SCOPES.filter((scope) => !granted.includes(scope));
}

/** Throws if the app is refused or Reddit is in trouble. A refusal of the grant itself is the caller's to read. */
async function requestToken(app: RedditApp, form: Record<string, string>, botName?: string): Promise<RawResponse> {
  const response = await fetch(`${app.authUrl}/api/v1/access_token`, {
    method: "POST",
    headers: {
      authorization: `Basic ${Buffer.from(`${app.clientId}:${app.clientSecret}`).toString("base64")}`,
      "user-agent": userAgent(botName),
    },
    body: new URLSearchParams(form),
    redirect: "manual",
    signal: AbortSignal.timeout(TIMEOUT_MS),
  }).catch(() => {
    throw new RedditError("unavailable", "Reddit could not be reached");
  });
  const body: unknown = await response.json().catch(() => undefined);
  const answer = { status: response.status, headers: response.headers, body, empty: false };
  const failure = loginFailure(answer, "refresh_token");
  if (failure && (failure.outage || answer.status === 401)) throw failure;
  return answer;
}
