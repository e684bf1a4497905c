import { storable } from "../../text/storable.ts";
import { InputError } from "../input-error.ts";

export interface Problem {
  line: number;
  /** Like `runs[0].checks[2].kind`. Empty for the file as a whole. */
  path: string;
  message: string;
}

export class DocumentError extends InputError {
  readonly problems: Problem[];

  constructor(problems: Problem[]) {
    super(problems.map(describeProblem).join("\n"));
    this.problems = problems;
  }
}

export function describeProblem({ line, path, message }: Problem): string {
  return `Line ${line}${path && `, ${path}`}: ${message}`;
}

export function refusal(line: number, message: string): DocumentError {
  return new DocumentError([{ line, path: "", message }]);
}

export const DEEPEST_NESTING = 32;
export const TOO_DEEP = `This is nested more than ${DEEPEST_NESTING} levels deep.`;

/** One level of a parsed file, whichever parser made it. */
export type ParsedNode<Node> = { line: number } & (
  | { value: unknown }
  | { items: Node[] }
  | { entries: { key: string; line: number; node: Node }[]; inherited?: Node[] }
);

/** A value together with where it and its parts were written. */
export interface Located {
  value: unknown;
  line: number;
  parts?: Map<PropertyKey, Located>;
}

/** In characters. No file within the size limit reaches it without aliases. */
const LARGEST_EXPANSION = 3_000_000;
/** Half a megabyte of ordinary rules has about this many, and each can be a problem to report. */
const MOST_VALUES = 40_000;

export function withLocations<Node>(root: Node, open: (node: Node) => ParsedNode<Node>): Located {
  const duplicates: Problem[] = [];
  let values = 0;
  let room = LARGEST_EXPANSION;

  const place = (node: Node, depth: number): Located => {
    const branch = open(node);
    const { line } = branch;
    if (++values > MOST_VALUES)
      throw refusal(line, `With its aliases expanded, the file holds more than ${MOST_VALUES} values.`);
    room -= "value" in branch && typeof branch.value === "string" ? branch.value.length : 0;
    if (room < 0) throw refusal(line, "The aliases in this file expand to more than can be read.");
    // An escape can spell what Postgres would later refuse to store.
    if ("value" in branch) return typeof branch.value === "string" ? { line, value: storable(branch.value) } : branch;
    if (depth > DEEPEST_NESTING) throw refusal(line, TOO_DEEP);
    if ("items" in branch) {
      const items = branch.items.map((item) => place(item, depth + 1));
      return { line, value: items.map(({ value }) => value), parts: new Map(items.entries()) };
    }
    const own = new Map<PropertyKey, Located>();
    for (const entry of branch.entries) {
      if (own.has(entry.key))
        duplicates.push({ line: entry.line, path: "", message: `The key ${entry.key} is here twice.` });
      own.set(entry.key, { ...place(entry.node, depth + 1), line: entry.line });
    }
    const inherited = (branch.inherited ?? [])
      .toReversed()
      .flatMap((base) => [...(place(base, depth + 1).parts ?? [])]);
    const parts = new Map([...inherited, ...own]);
    return { line, parts, value: Object.fromEntries([...parts].map(([key, { value }]) => [key, value])) };
  };

  const placed = place(root, 1);
  if (duplicates.length > 0) throw new DocumentError(duplicates);
  return placed;
}
