import type { SandboxResponse } from "../../loopback.ts";
import { randomId } from "../ids.ts";
import { botModerates, type Thing } from "../model.ts";
import { cutPage, LISTING_DEPTH } from "../paging.ts";
import type { Store } from "../store.ts";
import { Timeline } from "../timeline.ts";
import { WEB_ORIGIN } from "../wire/encoding.ts";
import { httpError } from "../wire/errors.ts";
import { listingResponse } from "../wire/listing.ts";
import { type Source, thingJson } from "../wire/thing.ts";
import type { Call, Route } from "./route.ts";
import { readableSubreddits } from "./subreddit-path.ts";

const MAX_INFO_IDS = 100;

export const contentRoutes: Route[] = [
  { method: "GET", path: /^\/r\/([^/]+)\/(new|comments)$/, answer: newest },
  { method: "GET", path: /^\/(?:user|u)\/([^/]+)\/(overview|comments|submitted)$/, answer: history },
  { method: "GET", path: /^\/api\/info$/, answer: info },
  { method: "GET", path: /^\/(?:r|u|user)\/[^/]+\/s\/([^/]+)$/, isPublic: true, answer: followShareLink },
];

function newest(call: Call, names: string, listing: string): SandboxResponse {
  const subreddits = readableSubreddits(call.store, names);
  if (!Array.isArray(subreddits)) return subreddits;
  const timelines = subreddits.map((subreddit) => (listing === "new" ? subreddit.posts : subreddit.comments));
  const things = Timeline.newestFirst(timelines, (thing) => isListed(call.store, thing), LISTING_DEPTH);
  return pageOfThings(call, things, "subreddit");
}

function isListed(store: Store, thing: Thing): boolean {
  if (thing.deleted || thing.lagging) return false;
  return thing.removedBy === null || (thing.kind === "t1" && botModerates(store.subreddit(thing.subreddit)));
}

function history(call: Call, name: string, listing: string): SandboxResponse {
  const account = call.store.findAccount(name);
  if (!account || account.state === "deleted" || account.state === "shadowbanned") return httpError(404);
  if (account.state === "suspended") return httpError(403);
  if (account.state === "hidden") return listingResponse([]);
  const isWanted = (thing: Thing): boolean =>
    listing === "overview" || thing.kind === (listing === "submitted" ? "t3" : "t1");
  const isShown = (thing: Thing): boolean => !thing.deleted && !call.store.subreddit(thing.subreddit).isPrivate;
  const things = Timeline.newestFirst([account.history], (thing) => isWanted(thing) && isShown(thing), LISTING_DEPTH);
  return pageOfThings(call, things, "profile");
}

function pageOfThings({ store, params }: Call, things: Iterable<Thing>, source: Source): SandboxResponse {
  const { items, after } = cutPage(things, (thing) => thing.fullname, params);
  const children = items.map((thing) => thingJson(store, thing, source));
  return listingResponse(children, after);
}

function info({ store, params }: Call): SandboxResponse {
  const things = (params.id ?? "")
    .split(",")
    .slice(0, MAX_INFO_IDS)
    .flatMap((fullname) => store.findThing(fullname) ?? [])
    .filter((thing) => !store.subreddit(thing.subreddit).isPrivate);
  return listingResponse(things.map((thing) => thingJson(store, thing, "info")));
}

function followShareLink({ store }: Call, code: string): SandboxResponse {
  const thing = store.shared.get(code);
  if (!thing) return httpError(404);
  const location = `${WEB_ORIGIN}${encodeURI(thing.permalink)}?share_id=${randomId(21)}&utm_source=share`;
  return { status: 301, headers: { location } };
}
