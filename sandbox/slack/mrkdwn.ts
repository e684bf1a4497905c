import type { ShownLink } from "../chat-driver.ts";
import { nameOf } from "./workspace.ts";

/** What drawing a text yields besides its words. */
export interface Effects {
  links: ShownLink[];
  pings: Set<string>;
}

const CONTROL = /<(?<control>[^<>\n]+)>/u;
const CODE = /```\n?(?<block>[\s\S]+?)\n?```|`(?<inline>[^`\n]+)`/u;
const EMPHASIS = /(?<![\p{L}\p{N}])(?<mark>[*_~])(?=\S)(?<inner>(?:<[^<>\n]*>|[^<\n])+?)\k<mark>(?![\p{L}\p{N}])/u;
const QUOTE_MARKS = /^(?:>|&gt;) ?/gm;
const ENTITY = /&(?:amp|lt|gt);/u;

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join("|"), "gu");
const MARKUP = anyOf(CONTROL, CODE, EMPHASIS, ENTITY);
/** Backticks stop styling, but links and mentions still work between them. */
const MARKUP_IN_CODE = anyOf(CONTROL, ENTITY);

export function decodeEntities(text: string): string {
  return text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&");
}

export function readableTime(seconds: number): string {
  return `${new Date(seconds * 1000).toISOString().slice(0, 16).replace("T", " ")} UTC`;
}

export function drawMention(target: string, { pings }: Effects): string {
  const mention = `@${nameOf(target) ?? target}`;
  pings.add(mention);
  return mention;
}

/** With `parsesNames`, a bare `@here` pings just as `<!here>` does. */
export function drawMrkdwn(source: string, effects: Effects, parsesNames: boolean): string {
  if (parsesNames) {
    for (const [mention] of source.matchAll(/(?<![\p{L}\p{N}])@(?:here|channel|everyone)\b/gu)) {
      effects.pings.add(mention);
    }
  }
  return draw(source.replace(QUOTE_MARKS, ""), MARKUP, effects);
}

function draw(source: string, markup: RegExp, effects: Effects): string {
  let drawn = "";
  let position = 0;
  for (const match of source.matchAll(markup)) {
    drawn += source.slice(position, match.index) + drawMatch(match, effects);
    position = match.index + match[0].length;
  }
  return drawn + source.slice(position);
}

function drawMatch(match: RegExpExecArray, effects: Effects): string {
  const { control, block, inline, inner } = match.groups ?? {};
  const code = block ?? inline;
  if (control) return drawControl(control, effects);
  if (code) return draw(code, MARKUP_IN_CODE, effects);
  if (inner) return draw(inner, MARKUP, effects);
  return decodeEntities(match[0]);
}

function drawControl(control: string, effects: Effects): string {
  const [target = "", ...labelParts] = decodeEntities(control).split("|");
  const label = labelParts.join("|");
  const seconds = /^!date\^(\d{1,11})\^/.exec(target)?.[1];
  const mentioned = /^(?:@|!subteam\^|!(?=(?:here|channel|everyone)$))(\w+)$/.exec(target)?.[1];
  if (seconds) return readableTime(Number(seconds));
  if (mentioned) return drawMention(mentioned, effects);
  if (/^#\w+$/.test(target)) return `#${nameOf(target.slice(1)) ?? label}`;
  if (!/^[a-z][a-z\d+.-]*:\S+$/i.test(target)) return `<${decodeEntities(control)}>`;
  if (label) effects.links.push({ label, url: target });
  return label || target;
}
