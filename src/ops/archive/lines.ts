import { encodingOf } from "../../input/saved-text.ts";
import { ByteReader } from "./byte-reader.ts";

export interface TextLine {
  number: number;
  /** Undefined for one that is too long to be an item, which is never held whole. */
  text: string | undefined;
  /** The file ends here without a line break. */
  unfinished?: true;
}

/** Posts with large galleries reach a few hundred thousand characters. */
const LONGEST_LINE = 4_000_000;

/** The lines that are not blank, a chunk's worth at a time. Only a line feed ends one: JSON may hold U+2028 as it is. */
export async function* linesOf(bytes: AsyncIterable<Buffer>, longest = LONGEST_LINE): AsyncGenerator<TextLine[]> {
  const reader = new ByteReader(bytes);
  // PowerShell writes UTF-16 when output is sent to a file.
  const decoder = new TextDecoder(encodingOf(await reader.peek(2)));
  let number = 1;
  let begun: string | undefined = "";
  const extend = (part: string): void => {
    begun = begun === undefined || begun.length + part.length > longest ? undefined : begun + part;
  };
  const finish = (): TextLine[] => {
    // This also takes off a carriage return, and the byte-order mark of a file that was appended.
    const line = { number: number++, text: begun?.trim() };
    begun = "";
    return line.text === "" ? [] : [line];
  };
  for await (const chunk of reader.rest()) {
    const [first = "", ...others] = decoder.decode(chunk, { stream: true }).split("\n");
    extend(first);
    yield others.flatMap((part) => {
      const finished = finish();
      extend(part);
      return finished;
    });
  }
  extend(decoder.decode());
  yield finish().map((line) => ({ ...line, unfinished: true }));
}
