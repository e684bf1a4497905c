import { createReadStream } from "node:fs";
import { InputError } from "../../input/input-error.ts";
import { ArchiveError, cutShort } from "./archive-error.ts";
import { type AccountEntry, entryOf, type ItemEntry, NOT_JSON } from "./entry.ts";
import { linesOf } from "./lines.ts";
import { unpack } from "./unpack.ts";

export interface UnreadableLine {
  path: string;
  line: number;
  reason: string;
}

export interface ReadingListener {
  onBytes(count: number): void;
  onUnreadable(line: UnreadableLine): void;
}

const FILE_PROBLEMS: Record<string, string> = { ENOENT: "There is no such file.", EISDIR: "It is a folder." };

/** Such a file can have a line or two that read as items, and would then pass for a tiny archive. */
const OTHER_LAYOUTS: [start: RegExp, layout: string, filter: string][] = [
  [/^\[\s*(\{|$)/, "one JSON list", ".[]"],
  [/^\{$/, "JSON spread over many lines", "."],
];
const EXPECTED = "An archive has one post or comment on each line, as JSON.";

/** A file's entries, some at a time. It may turn out only at its end that the file has to be refused. */
export async function* readArchive(
  path: string,
  listener: ReadingListener,
): AsyncGenerator<(ItemEntry | AccountEntry)[]> {
  let readable = 0;
  let firstFailure: string | undefined;
  try {
    for await (const lines of linesOf(unpack(bytesOf(path, listener)))) {
      const entries = lines.flatMap(({ number, text, unfinished }) => {
        if (readable === 0 && !firstFailure) refuseOtherLayouts(text ?? "");
        const entry = text === undefined ? { unreadable: "it is far too long" } : entryOf(text);
        if (!("unreadable" in entry)) {
          readable++;
          return entry;
        }
        if (unfinished && entry.unreadable === NOT_JSON && /^\{\s*("|$)/.test(text ?? ""))
          throw cutShort(`line ${number}`);
        firstFailure ??= `On line ${number}, ${entry.unreadable}.`;
        listener.onUnreadable({ path, line: number, reason: entry.unreadable });
        return [];
      });
      yield entries;
    }
    if (readable > 0) return;
    throw new ArchiveError(`${firstFailure ? `It is no archive. ${firstFailure}` : "It is empty."} ${EXPECTED}`);
  } catch (error) {
    throw error instanceof ArchiveError ? refusal(path, error.message) : error;
  }
}

function refuseOtherLayouts(firstLine: string): void {
  const [, layout, filter] = OTHER_LAYOUTS.find(([start]) => start.test(firstLine)) ?? [];
  if (layout) throw new ArchiveError(`It is ${layout}. ${EXPECTED} To convert it: jq -c '${filter}' OLD > NEW`);
}

export function fileProblem({ code }: { code?: string }): string {
  return FILE_PROBLEMS[code ?? ""] ?? `It cannot be read (${code}).`;
}

export function refusal(path: string, cause: string): InputError {
  return new InputError(`${path} cannot be used. ${cause}`);
}

async function* bytesOf(path: string, { onBytes }: ReadingListener): AsyncGenerator<Buffer> {
  try {
    for await (const chunk of createReadStream(path)) {
      onBytes(chunk.length);
      yield chunk;
    }
  } catch (error) {
    throw new ArchiveError(fileProblem(error as NodeJS.ErrnoException));
  }
}
