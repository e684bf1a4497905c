import { z } from "zod";
import { itemShape } from "../../reddit/data-api/shapes.ts";
import { flag, optionalText, orNull, text, time } from "../../reddit/fields.ts";
import type { Account } from "../../reddit/people.ts";
import type { Item } from "../../reddit/reddit.ts";
import { parseJson } from "../../text/parse-json.ts";
import { type ArchivedVerdict, fateFields, fateOf } from "./fate.ts";
import { asRedditSends, type Fields, isFields, kindOf, withNumbers } from "./source-shapes.ts";

export interface ItemEntry {
  /** As it was written: neither approved nor removed. */
  item: Item;
  verdict?: ArchivedVerdict;
  /** Those whom the line shows to moderate its subreddit. */
  moderators: string[];
}

export interface AccountEntry {
  name: string;
  account: Account | "suspended";
}

export type Entry = ItemEntry | AccountEntry | { unreadable: string };

export const NOT_JSON = "it is not JSON";

/** Ids and names become keys of indexes, which have a limit. */
const LONGEST_KEY = 100;

const named = z.object({ name: text.pipe(z.string().min(1).max(LONGEST_KEY)) });
const activeAccount = named.extend({
  created_utc: time,
  link_karma: z.number(),
  comment_karma: z.number(),
  total_karma: orNull(z.number()),
  has_verified_email: flag,
  subreddit: orNull(z.object({ public_description: optionalText })),
});

/** Reads one line of an archive. The reason why it cannot be read never quotes it. */
export function entryOf(line: string): Entry {
  const value = parseJson(line);
  if (value === undefined) return { unreadable: NOT_JSON };
  if (!isFields(value)) return { unreadable: "it is not a JSON object" };
  const fields = withNumbers(isFields(value.data) ? value.data : value);
  const kind = value.kind ?? kindOf(fields);
  if (kind === "t1" || kind === "t3") return itemEntry(kind, asRedditSends(kind, fields));
  return kind === "t2" ? accountEntry(fields) : { unreadable: "it is no post, comment or account" };
}

function itemEntry(kind: "t1" | "t3", fields: Fields): Entry {
  const { data, error } = itemShape.safeParse({ kind, data: fields });
  if (!data) return unreadableField(error, fields);
  const { reportedBy, ...item } = data;
  const { id, subreddit, author, postId, parentId } = item;
  if ([id, subreddit, author, postId, parentId].some((key) => key === "" || (key?.length ?? 0) > LONGEST_KEY))
    return { unreadable: "an id or a name in it is empty or far too long" };
  const verdict = fateOf(fateFields.parse(fields), item.body);
  const moderators = [
    ...reportedBy,
    ...(verdict?.actor.kind === "reddit" ? [verdict.actor.name] : []),
    ...(author && fields.distinguished === "moderator" ? [author] : []),
  ];
  // While its author is still named, a deletion came after the text that the archive has.
  const deleted = item.deleted && author === null;
  const unjudged = { removedBy: null, approvedBy: null, approvedAt: null, editedAt: null, deleted };
  return { item: { ...item, ...unjudged }, verdict, moderators };
}

function accountEntry(fields: Fields): Entry {
  const suspended = fields.is_suspended === true && named.safeParse(fields).data;
  if (suspended) return { name: suspended.name, account: "suspended" };
  const { data, error } = activeAccount.safeParse(fields);
  if (!data) return unreadableField(error, fields);
  const account = {
    createdAt: data.created_utc,
    linkKarma: data.link_karma,
    commentKarma: data.comment_karma,
    totalKarma: data.total_karma ?? data.link_karma + data.comment_karma,
    verified: data.has_verified_email,
    description: data.subreddit?.public_description ?? "",
  };
  return { name: data.name, account };
}

function unreadableField(error: z.ZodError | undefined, fields: Fields): Entry {
  const field = String(error?.issues[0]?.path.at(-1));
  const called = field === "name" && "author" in fields ? "id" : field;
  return { unreadable: (fields[field] ?? null) === null ? `it has no ${called}` : `its ${called} cannot be read` };
}
