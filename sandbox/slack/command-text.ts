import { channels, moderators, stranger, userGroup } from "./workspace.ts";

const URL_WITH_SCHEME = /https?:\/\/[^\s<>|]*[^\s<>|.,:;!?"')]/;
const BARE_ADDRESS = /(?<![\w@./-])(?:[a-z\d-]+\.)+(?:com|org|net|io|it)\b(?:\/(?:[^\s<>|]*[^\s<>|.,:;!?"')])?)?/;
const SPECIAL = new RegExp(`(${URL_WITH_SCHEME.source})|(${BARE_ADDRESS.source})|[&<>]`, "gi");

function escapeEntities(text: string): string {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** What Slack makes of typed text for a command with `should_escape`. */
export function escapeCommandText(typed: string): string {
  const linked = typed.replace(SPECIAL, (match: string, url?: string, bareAddress?: string) => {
    const escaped = escapeEntities(match);
    if (url) return `<${escaped}>`;
    return bareAddress ? `<http://${escaped}|${escaped}>` : escaped;
  });
  return linked.replace(/(?<=^|[\s,"])([#@])([\w-]+)/g, (word, sign: string, name: string) => {
    if (sign === "@" && name === userGroup.name) return `<!subteam^${userGroup.id}|@${name}>`;
    const known = (sign === "#" ? channels : [...moderators, stranger]).find((one) => one.name === name);
    return known ? `<${sign}${known.id}|${name}>` : word;
  });
}
