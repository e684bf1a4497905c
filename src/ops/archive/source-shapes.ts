// Where Pushshift, Arctic Shift and people's own scripts differ from what Reddit sends.

export type Fields = Record<string, unknown>;

const NUMBERS = ["created_utc", "banned_at_utc", "approved_at_utc", "score", "num_comments", "upvote_ratio"];
const ESCAPES: Record<string, string> = { "&amp;": "&", "&lt;": "<", "&gt;": ">" };
const UNESCAPED = /[<>]|&(?!(?:amp|lt|gt);)/;

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** Some years of Pushshift's dumps have numbers as strings. */
export function withNumbers(fields: Fields): Fields {
  for (const key of NUMBERS) {
    const value = fields[key];
    if (typeof value === "string" && /^-?\d+(\.\d+)?$/.test(value)) fields[key] = Number(value);
  }
  return fields;
}

/** Of a bare object. An account's `name` is the user's, which may well look like an id. */
export function kindOf(fields: Fields): string | undefined {
  if (!("author" in fields) && ["link_karma", "comment_karma", "is_suspended"].some((key) => key in fields))
    return "t2";
  const prefix = /^(t\d)_/.exec(String(primitive(fields.name ?? fields.id)))?.[1];
  return prefix ?? ("body" in fields ? "t1" : "title" in fields ? "t3" : undefined);
}

/** Fills in what Reddit always sends and an archive may lack. */
export function asRedditSends(kind: "t1" | "t3", fields: Fields): Fields {
  const name = fullname(kind, fields.name) ?? fullname(kind, fields.id);
  const permalink = typeof fields.permalink === "string" ? fields.permalink.replace(/^https?:\/\/[^/]+/, "") : "";
  const [, home, post] = /^\/r\/([\w-]+)\/comments\/(\w+)/.exec(permalink) ?? [];
  const common = { name, permalink, subreddit: fields.subreddit ?? home, author: fields.author ?? "[deleted]" };
  if (kind === "t1") {
    const parent = String(primitive(fields.parent_id));
    // With no sign of its post, a comment stands alone under one of its own.
    const link_id = fullname("t3", fields.link_id ?? post ?? (parent.startsWith("t3_") ? parent : name?.slice(3)));
    // Pushshift's API at times gave the parent as a number, or without its kind.
    const bare = Number.isSafeInteger(fields.parent_id) ? Number(fields.parent_id).toString(36) : fields.parent_id;
    const parent_id = (bare === link_id?.slice(3) ? link_id : fullname("t1", bare)) ?? link_id;
    return Object.assign(fields, common, { link_id, parent_id, body: unescaped(fields.body) });
  }
  const url = unescaped(fields.url);
  const pointsAway = typeof url === "string" && url !== "" && !url.includes(`/comments/${name?.slice(3)}`);
  const is_self = typeof fields.is_self === "boolean" ? fields.is_self : !pointsAway;
  const texts = { title: unescaped(fields.title), selftext: unescaped(fields.selftext ?? "") };
  return Object.assign(fields, common, texts, { url, is_self });
}

function primitive(value: unknown): unknown {
  return typeof value === "object" ? undefined : value;
}

function fullname(kind: string, id: unknown): string | undefined {
  if (typeof id !== "string" || id === "") return undefined;
  return /^t\d_/.test(id) ? id : `${kind}_${id}`;
}

/** Unless asked for raw text, as Modroom does and most archives did not, Reddit escapes every one of these three. */
function unescaped(text: unknown): unknown {
  if (typeof text !== "string" || !text.includes("&") || UNESCAPED.test(text)) return text;
  return text.replace(/&(?:amp|lt|gt);/g, (entity) => ESCAPES[entity] ?? entity);
}
