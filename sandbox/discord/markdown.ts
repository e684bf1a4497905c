import type { ShownLink } from "../chat-driver.ts";
import { nameOf } from "./guild.ts";

/** `links` is absent where masked links do not work, such as in an embed's title. */
type Rule = [pattern: RegExp, draw: (match: string[], links?: ShownLink[]) => string];

const drawInner: Rule[1] = ([, inner = ""], links) => drawMarkdown(inner, links);

const drawMaskedLink: Rule[1] = ([whole = "", source = "", url = ""], links) => {
  const label = drawMarkdown(source);
  // Discord will not mask a link behind nothing, or behind what looks like another address.
  if (!links || !label.trim() || /https?:\/\//.test(label)) return `[${drawMarkdown(whole.slice(1))}`;
  links.push({ label, url });
  return label;
};

export function readableTime(time: Date): string {
  return `${time.toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

const RULES: Rule[] = [
  [/\\([^0-9A-Za-z\s])/y, ([, character = ""]) => character],
  [/```(?:[\w+-]+\n)?\n*(.+?)\n*```/sy, ([, code = ""]) => code],
  [/(``?)(.*?[^`])\1(?!`)/sy, ([, , code = ""]) => code],
  [/^(?:>>> |> |#{1,3} |-# )/my, () => ""],
  [
    /\[((?:\\.|\[[^\]]*\]|[^[\]\\])*)\]\(\s*<?(https?:\/\/(?:\([^\s()]*\)|[^\s()<>])+)>?(?:\s+"[^"]*")?\s*\)/sy,
    drawMaskedLink,
  ],
  [/<(https?:\/\/[^\s>]+)>/y, ([, url = ""]) => url],
  // A bare address is taken whole, so a backslash inside it stays visible.
  [/https?:\/\/[^\s<]+[^\s<.,:;"')\]]/y, ([url = ""]) => url],
  [/<t:(-?\d{1,11})(?::[tTdDfFsSR])?>/y, ([, seconds]) => readableTime(new Date(Number(seconds) * 1000))],
  [/<(@|#)[!&]?(\d+)>/y, ([, sign, id = ""]) => `${sign}${nameOf(id) ?? "unknown"}`],
  [/\|\|(.+?)\|\|/sy, ([, hidden = ""]) => "█".repeat(hidden.length)],
  [/\*\*((?:\\.|[^\\])+?)\*\*(?!\*)/sy, drawInner],
  [/__((?:\\.|[^\\])+?)__(?!_)/sy, drawInner],
  [/~~((?:\\.|[^\\])+?)~~/sy, drawInner],
  [/\*(?=\S)((?:\\.|[^\\*])+?)(?<!\s)\*(?!\*)/sy, drawInner],
  [/_((?:\\.|[^\\_])+?)_\b/sy, drawInner],
];

/** Returns the text that a reader sees, and adds each working masked link to `links`. */
export function drawMarkdown(source: string, links?: ShownLink[]): string {
  let drawn = "";
  for (let position = 0; position < source.length; ) {
    const [text, consumed] = drawNext(source, position, links);
    drawn += text;
    position += consumed;
  }
  return drawn;
}

function drawNext(source: string, position: number, links?: ShownLink[]): [text: string, consumed: number] {
  for (const [pattern, draw] of RULES) {
    pattern.lastIndex = position;
    const match = pattern.exec(source);
    if (match) return [draw(match, links), match[0].length];
  }
  return [source.charAt(position), 1];
}
