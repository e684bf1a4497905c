import { InputError } from "./input-error.ts";

/** A file's text, however an editor saved it. A legacy code page cannot be told from its bytes, so it is refused. */
export function decodeSaved(bytes: Uint8Array): string {
  const text = new TextDecoder(encodingOf(bytes)).decode(bytes).replace(/\r\n?/g, "\n");
  const unreadable = text.search(/[\0\ufffd]/);
  if (unreadable < 0) return text;
  const line = text.slice(0, unreadable).split("\n").length;
  throw new InputError(`Line ${line} holds a character that cannot be read. Save the file as UTF-8 text.`);
}

/** Without a byte-order mark, UTF-16 still shows by the zero beside its first letter. */
export function encodingOf([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return "utf-16le";
  return (first === 0xfe && second === 0xff) || first === 0 ? "utf-16be" : "utf-8";
}

/** Takes off what pasting into a chat or a wiki puts around a text. Every line keeps its number. */
export function unwrapPasted(pasted: string): string {
  const text = pasted.replace(/^\ufeff/, "").replace(/\r\n?/g, "\n");
  const lines = unfenced(text)
    .split("\n")
    // Web pages and phones indent with no-break spaces.
    .map((line) => line.replace(/^[ \u00a0]+/, (indent) => " ".repeat(indent.length)));
  const margin = /^[ \t]*/.exec(lines.find((line) => /^\s*[^\s#]/.test(line)) ?? "")?.[0] ?? "";
  const indentedAsOne = lines.every((line) => line.startsWith(margin) || /^\s*(#|$)/.test(line));
  return lines.map((line) => (indentedAsOne && line.startsWith(margin) ? line.slice(margin.length) : line)).join("\n");
}

function unfenced(text: string): string {
  const trimmed = text.trim();
  const [opening = "", fence = ""] = /^(`{3,20}|~{3,20})(?: ?\w{0,10} {0,10}(?=\n))?/.exec(trimmed) ?? [];
  if (!fence || !trimmed.slice(opening.length).endsWith(fence)) return text;
  const blankLines = text.slice(0, text.indexOf(fence)).replace(/[^\n]/g, "");
  return blankLines + trimmed.slice(opening.length, -fence.length);
}
