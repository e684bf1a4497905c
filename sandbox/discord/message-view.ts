import type { ShownLink, ShownMessage } from "../chat-driver.ts";
import { nameOf, roles } from "./guild.ts";
import { drawMarkdown, readableTime } from "./markdown.ts";
import type { ActionRow, AllowedMentions, Button, Embed } from "./message-schema.ts";
import type { UploadedFile } from "./request-body.ts";

/** A message as it stood after one send or edit. */
export interface Revision {
  payload: Record<string, unknown>;
  content: string;
  embeds: Embed[];
  components: ActionRow[];
  files: UploadedFile[];
  allowedMentions: AllowedMentions;
  /** The bot had Mention Everyone in the channel. */
  mentionsAnyRole: boolean;
  /** The embeds' images that could be fetched. */
  pictures: string[];
  at: Date;
}

export function labelOf({ label, emoji }: Button): string {
  return label ?? emoji?.name ?? "";
}

export function pressableButtons({ components }: Revision): Button[] {
  return components.flatMap((row) => row.components).filter(({ custom_id, disabled }) => custom_id && !disabled);
}

export function viewMessage(id: string, revision: Revision, edits: number): ShownMessage {
  const { payload, content, embeds, components, files } = revision;
  const links: ShownLink[] = [];
  // Of embeds that share a URL, the client draws only the first.
  const drawnEmbeds = embeds.filter(({ url }, index) => !url || embeds.findIndex((one) => one.url === url) === index);
  const lines = [drawMarkdown(content, links), ...drawnEmbeds.flatMap((embed) => drawEmbed(embed, links))];
  for (const button of components.flatMap((row) => row.components)) {
    if (button.url) links.push({ label: labelOf(button), url: button.url });
  }
  return {
    id,
    payload: structuredClone(payload),
    text: lines.filter(Boolean).join("\n"),
    // Users' reports agree that a phone shows the content, and turns to the embed only if there is none.
    notification: lines.find(Boolean) ?? "",
    links,
    buttons: pressableButtons(revision).map(labelOf),
    rows: components.map((row) => pressableButtons({ ...revision, components: [row] }).map(labelOf)),
    pictures: revision.pictures.map((url) => ({ url })),
    files: files.map(({ name, content }) => ({ name, text: content })),
    pings: pingsOf(revision),
    edits,
  };
}

function drawEmbed(embed: Embed, links: ShownLink[]): string[] {
  const { author, url, description, fields, footer, timestamp } = embed;
  const title = drawMarkdown(embed.title ?? "");
  if (author?.url) links.push({ label: author.name, url: author.url });
  if (title && url) links.push({ label: title, url });
  // The author and footer lines know no markdown, so escapes show in them.
  return [
    author?.name ?? "",
    title,
    drawMarkdown(description ?? "", links),
    ...(fields ?? []).flatMap(({ name, value }) => [drawMarkdown(name), drawMarkdown(value, links)]),
    footer?.text ?? "",
    timestamp ? readableTime(new Date(timestamp)) : "",
  ];
}

/** Only the content can ping, never an embed. A backslash is no protection. */
function pingsOf({ content, allowedMentions: allowed, mentionsAnyRole }: Revision): string[] {
  const pings = [...content.matchAll(/@everyone|@here|<@([!&]?)(\d+)>/g)].flatMap(([mention, sign, id]) => {
    if (!id) return allowed.parse.includes("everyone") ? [mention] : [];
    // Discord's docs, Allowed Mentions Object: the role must be mentionable, or the bot have Mention Everyone.
    if (!mentionsAnyRole && roles.some((role) => role.id === id && !role.mentionable)) return [];
    const kind = sign === "&" ? "roles" : "users";
    return allowed.parse.includes(kind) || allowed[kind].includes(id) ? [`@${nameOf(id) ?? id}`] : [];
  });
  return [...new Set(pings)];
}
