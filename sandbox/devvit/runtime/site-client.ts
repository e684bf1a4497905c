import { STATUS_CODES } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { parseJson } from "../../../src/text/parse-json.ts";
import { INSTALLATION_HEADER, type RuntimeOptions } from "../protocol.ts";

// biome-ignore lint/suspicious/noExplicitAny: requests come from the SDK, and answers go through its own decoders
export type Json = any;

export type Ask = (path: string, fields?: Json) => Promise<Json>;

export interface SiteClient {
  /** Their fields' names go from camel case to Reddit's underscores. */
  get: Ask;
  post: Ask;
  /** Modmail's fields are in camel case already. */
  postAsIs: Ask;
}

/** The errors' wording is that of Devvit apps' published logs. */
export function siteClient({ siteUrl, callMs }: RuntimeOptions, subreddit: string): SiteClient {
  const ask =
    (method: string, rename: (key: string) => string): Ask =>
    async (path, fields = {}) => {
      if (callMs > 0) await sleep(callMs);
      const given = Object.entries(fields).filter(([, value]) => value !== undefined && value !== "");
      const form = new URLSearchParams(given.map(([key, value]): [string, string] => [rename(key), String(value)]));
      form.set(method === "GET" ? "raw_json" : "api_type", method === "GET" ? "1" : "json");
      const response = await fetch(`${siteUrl}/${path}?${method === "GET" ? form : "raw_json=1"}`, {
        method,
        headers: { [INSTALLATION_HEADER]: subreddit, "user-agent": "devvit" },
        body: method === "GET" ? undefined : form,
        redirect: "manual",
      }).catch(() => Promise.reject(new Error("undefined undefined: undefined")));
      const body = parseJson((await response.text()) || "{}");
      if (response.status >= 300 || !body)
        throw new Error(
          `2 UNKNOWN: grpc invocation failed with status 2; ${response.status} ${STATUS_CODES[response.status]}`,
        );
      return asPluginsHaveIt(body);
    };
  const underscored = (key: string): string => key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  return { get: ask("GET", underscored), post: ask("POST", underscored), postAsIs: ask("POST", (key) => key) };
}

/** Follows the comments in the SDK's protobuf definitions. */
function asPluginsHaveIt(body: Json): Json {
  const limited = body.json?.errors?.find(([code]: string[]) => code?.endsWith("RATELIMIT"));
  if (limited) {
    const wait = /\d+ (?:second|minute)s?/.exec(limited[1])?.[0] ?? "";
    throw new Error(`8 RESOURCE_EXHAUSTED: grpc invocation failed with status 8; RatelimitError(TimeString="${wait}")`);
  }
  return camelCased(body);
}

function camelCased(value: Json): Json {
  if (Array.isArray(value)) return value.map(camelCased);
  if (value === null || typeof value !== "object") return value;
  const { replies, preview, gallery_data: order, media_metadata: media } = value;
  const sources = order?.items.map(({ media_id }: Json) => media?.[media_id]?.s).filter(Boolean);
  const images =
    sources?.map(({ u, x, y }: Json) => ({ url: u, width: x, height: y })) ??
    preview?.images.slice(0, 1).map(({ source }: Json) => source);
  const added = {
    ...(replies && { replies: "", reply_list: replies }),
    ...(images && { gallery: images.map((image: Json) => ({ ...image, status: 1 })) }),
  };
  const entries = Object.entries({ ...value, ...added }).map(([key, field]) => [
    /^t\d_/.test(key) ? key : key.replace(/_([a-z\d])/g, (_, letter: string) => letter.toUpperCase()),
    camelCased(field),
  ]);
  return Object.fromEntries(entries);
}
