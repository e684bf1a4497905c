import { z } from "zod";
import type { SandboxResponse } from "../../loopback.ts";
import { botMay, botModerates } from "../model.ts";
import { writeLog } from "../moderation.ts";
import { badRequest, httpError, lengthError, reasonError } from "../wire/errors.ts";
import type { Call, Route } from "./route.ts";

const MAX_NOTE_LENGTH = 100;

const attachment = z.object({
  item_ids: z.tuple([z.string()], z.string()),
  reason_id: z.string().nullish(),
  mod_note: z.string().nullish(),
});

export const removalReasonRoutes: Route[] = [
  { method: "POST", path: /^\/api\/v1\/modactions\/removal_reasons$/, scope: "modposts", answer: attach },
  { method: "GET", path: /^\/api\/v1\/([^/]+)\/removal_reasons$/, scope: "modcontributors", answer: list },
];

/** Only `order` gives the order. */
function list({ store }: Call, name: string): SandboxResponse {
  const subreddit = store.findSubreddit(name);
  if (!subreddit) return badRequest(["SUBREDDIT_NOEXIST", "that subreddit doesn't exist", "subreddit"]);
  if (!botModerates(subreddit)) return reasonError(403, "MOD_REQUIRED");
  const data = Object.fromEntries(subreddit.removalReasons.toReversed().map((reason) => [reason.id, reason]));
  return { status: 200, body: { data, order: subreddit.removalReasons.map(({ id }) => id) } };
}

/** On an item that is not removed it does nothing, and answers as if it had. */
function attach({ store, params }: Call): SandboxResponse {
  const fields = parse(params.json);
  if (!fields) return badRequest(["JSON_PARSE_ERROR", "unable to parse JSON data", "json"]);
  const { item_ids, reason_id, mod_note } = fields;
  if (!reason_id && !mod_note) return badRequest(["JSON_MISSING_KEY", "JSON missing key: reason_id", "json"]);
  const tooLong = lengthError(mod_note ?? "", MAX_NOTE_LENGTH, "mod_note");
  if (tooLong) return badRequest(tooLong);
  const thing = store.findThing(item_ids[0]);
  if (!thing) return badRequest(["NO_THING_ID", "id not specified", "item_ids"]);
  const subreddit = store.subreddit(thing.subreddit);
  if (!botMay(subreddit, "posts")) return httpError(403);
  const reason = subreddit.removalReasons.find(({ id }) => id === reason_id) ?? null;
  if (reason_id && !reason) return badRequest(["INVALID_ID", "The specified id is invalid", "reason_id"]);

  if (thing.removedBy !== null) {
    thing.removalReason = reason;
    thing.removalNote = mod_note || null;
    const entry = { subreddit: subreddit.name, moderator: store.bot.name, targetFullname: thing.fullname };
    writeLog(store, { ...entry, action: "addremovalreason", description: reason?.title });
  }
  return { status: 200 };
}

function parse(json = ""): z.output<typeof attachment> | undefined {
  try {
    return attachment.parse(JSON.parse(json));
  } catch {
    return undefined;
  }
}
