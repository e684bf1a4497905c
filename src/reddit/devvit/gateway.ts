import { z } from "zod";
import { type Call, ENDPOINT, PROTOCOL, REFUSALS, type Result } from "../../../connector/src/protocol.ts";
import { parseJson } from "../../text/parse-json.ts";
import { RedditError } from "../reddit-error.ts";
import { userAgent } from "../user-agent.ts";

export interface ConnectorConfig {
  /** The app's name, which is also its account's. */
  app: string;
  token: string;
  /** Any one subreddit that has the app, such as `t5_2th52`. An address needs an id, and only the app can look up more. */
  subredditId: string;
  /** A stand-in for Reddit's gateway, on loopback. */
  sandboxUrl?: string;
}

export const APP_NAME = /^[a-z][a-z\d-]{2,19}$/;
export const SUBREDDIT_ID = /^t5_[a-z\d]{1,20}$/;
export const NOT_INSTALLED = "NOT_INSTALLED";
export const OTHER_PROTOCOL = "OTHER_PROTOCOL";

/** Reddit itself gives up after 30 seconds. */
const TIMEOUT_MS = 33_000;
const THROTTLE_MS = 1000;

const answerShape = z.object({ protocol: z.int(), results: z.unknown().optional() });
const resultsShape: z.ZodType<Result[]> = z.array(
  z.union([
    z.object({ refusal: z.enum(REFUSALS), detail: z.string() }),
    z.object({ error: z.string() }),
    z.object({ value: z.unknown() }),
  ]),
);

/** One request to one installation. The address is made of checked parts, and no redirect is followed. */
export async function send(
  { app, token, sandboxUrl }: ConnectorConfig,
  subredditId: string,
  calls: Call[],
  closed: AbortSignal,
): Promise<Result[]> {
  const host = `${app}-${subredditId.slice(3)}-external.devvit.net`;
  const [response, text] = await fetch(`${sandboxUrl ? `${sandboxUrl}/` : "https://"}${host}${ENDPOINT}`, {
    method: "POST",
    headers: { authorization: `bearer ${token}`, "content-type": "application/json", "user-agent": userAgent(app) },
    body: JSON.stringify({ protocol: PROTOCOL, calls }),
    redirect: "manual",
    signal: AbortSignal.any([closed, AbortSignal.timeout(TIMEOUT_MS)]),
  })
    .then(async (response) => [response, await response.text()] as const)
    .catch(() => Promise.reject(new RedditError("unavailable", "Reddit could not be reached, or did not answer")));
  if (response.status !== 200) throw Object.assign(failureOf(response, app), { status: response.status });

  const answer = answerShape.safeParse(parseJson(text)).data;
  if (answer && answer.protocol !== PROTOCOL) throw mismatch(app, answer.protocol);
  const results = resultsShape.safeParse(answer?.results).data;
  if (results?.length !== calls.length)
    throw new RedditError("unavailable", "The connector's answer could not be read");
  return results;
}

/** Reddit does not document these statuses, so each message allows for the other causes. */
function failureOf({ status, headers }: Response, app: string): RedditError {
  if (status === 401) {
    const remedy = `Create a new App Token for ${app} in its Developer Settings, and put it in .env`;
    return new RedditError("credentials", `Reddit does not accept REDDIT_CONNECTOR_TOKEN (401). ${remedy}`);
  }
  if (status === 403) {
    const remedy = `Ask Reddit for them, as docs/reddit-routes.md says. If it has granted them, check that REDDIT_CONNECTOR_TOKEN is this app's`;
    return new RedditError("credentials", `Reddit has not granted external endpoints to ${app} (403). ${remedy}`);
  }
  if (status === 404)
    return Object.assign(new RedditError("forbidden", `The app ${app} is not installed (404)`), {
      code: NOT_INSTALLED,
    });
  if (status === 413) return new RedditError("rejected", "The text would be larger than Reddit allows (413)");
  if (status === 429) {
    const waitMs = Number(headers.get("retry-after")) * 1000 || THROTTLE_MS;
    return new RedditError("throttled", "Reddit is limiting requests (429)", waitMs);
  }
  return new RedditError("unavailable", `Reddit is having trouble (${status})`);
}

function mismatch(app: string, theirs: number): RedditError {
  const remedy =
    theirs < PROTOCOL
      ? "Upgrade the connector: run modroom connector again, publish it, and update it in each subreddit"
      : "Upgrade Modroom";
  const cause = `REDDIT_CONNECTOR_APP, ${app}, speaks version ${theirs} of the protocol, and Modroom version ${PROTOCOL}`;
  return Object.assign(new RedditError("credentials", `${cause}. ${remedy}`), { code: OTHER_PROTOCOL });
}
