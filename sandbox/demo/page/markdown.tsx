import { createElement, Fragment, type ReactNode } from "react";

type Rule = [pattern: RegExp, draw: (first: string, second: string) => ReactNode];

const ESCAPE = /\\([^0-9A-Za-z\s])/g;

/** The markup that Modroom writes, in Discord and on Reddit. It becomes elements and text nodes, never HTML. */
const RULES: Rule[] = [
  [new RegExp(ESCAPE, "y"), (character) => character],
  [/```\n(.*?)\n```\n?/sy, (code) => <pre>{code}</pre>],
  [/`([^`]+)`/y, (code) => <code>{code}</code>],
  [/>!(.+?)!</sy, (hidden) => <mark title="A spoiler">{draw(hidden)}</mark>],
  [/^((?:>(?: .*)?(?:\n|$))+)/my, (lines) => <blockquote>{draw(lines.replace(/^> ?/gm, "").trimEnd())}</blockquote>],
  [/\[((?:\\.|[^\]\\])+)\]\((https?:\/\/[^\s)]+)\)/y, (label, url) => <a href={url}>{draw(label)}</a>],
  [/\*\*((?:\\.|[^\\])+?)\*\*/sy, (inner) => <strong>{draw(inner)}</strong>],
  [/([\p{L}\p{N} ]+|.)/suy, (text) => text],
];

export function Markdown({ source }: { source: string }): ReactNode {
  return <div className="markdown">{draw(source)}</div>;
}

export function unescaped(source: string): string {
  return source.replace(ESCAPE, "$1");
}

function draw(source: string): ReactNode {
  const nodes: ReactNode[] = [];
  for (let position = 0; position < source.length; ) {
    for (const [pattern, drawMatch] of RULES) {
      pattern.lastIndex = position;
      const [whole, first = "", second = ""] = pattern.exec(source) ?? [];
      if (!whole) continue;
      nodes.push(drawMatch(first, second));
      position += whole.length;
      break;
    }
  }
  return createElement(Fragment, null, ...nodes);
}
