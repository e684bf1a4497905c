import { type Document, formatPath, LARGEST_DOCUMENT_BYTES, readDocument } from "../../../input/document.ts";
import { DocumentError, type Problem } from "../../../input/formats/tree.ts";
import { allParts, fieldsOf, isListOfRuns, nameOf, outlineOf, type Path, type Remark } from "./outline.ts";
import { normalName } from "./values.ts";
import { ELSEWHERE, keyOf, type PageTexts, placeOf, type WikiPlace, whyNoPlace } from "./wiki-places.ts";

const DEEPEST_INCLUDE = 5;

/** The lists of a part whose entries can be kept on another page. */
const LISTS = {
  file: ["runs", "checks"],
  runs: ["checks"],
  checks: ["rules", "actions"],
  rules: ["rules"],
  actions: [],
} as const;
type List = Exclude<keyof typeof LISTS, "file">;

/** Where a value was written. */
interface Origin {
  document: Document;
  path: Path;
  /** On an included page: the pages that lead to it, and the entry of the file itself that does. */
  via?: { pages: string[]; entry: Path };
}

export interface Expansion {
  /** The file with each include replaced by what its page holds. */
  value: unknown;
  /** Includes whose page was not given. A rule or an action stays as a name that nothing has; a check or a run is left out. */
  unread: { place: WikiPlace; at(message: string): Problem }[];
  problems: Problem[];
  /** A remark on an included part gets the line of its include, and names the page's own line. */
  locate(remark: Remark): Problem;
}

export function expandIncludes(text: string, pages: PageTexts = {}): Expansion {
  const file = readDocument(text);
  const origins = new WeakMap<object, Origin[]>();
  const [unread, problems]: [Expansion["unread"], Problem[]] = [[], []];
  const documents = new Map<string, Document>();
  const names = new Set(allParts(outlineOf(file.value)).flatMap((part) => normalName(nameOf(part) ?? "")));
  let room = LARGEST_DOCUMENT_BYTES;

  const problemAt = ({ document, path, via }: Origin, message: string): Problem => {
    const { entry = path, pages = [] } = via ?? {};
    const where = via && `In ${pages.at(-1)}, line ${document.lineOf(path)}: `;
    return { line: file.lineOf(entry), path: formatPath(entry), message: (where ?? "") + message };
  };
  const below = (origin: Origin, ...steps: Path): Origin => ({ ...origin, path: [...origin.path, ...steps] });

  const expandList = (list: unknown[], role: List, origin: Origin): unknown[] => {
    const entries = list.flatMap((value, index) => expandEntry(value, role, below(origin, index)));
    const values = entries.map(([value]) => value);
    origins.set(
      values,
      entries.map(([, from]) => from),
    );
    return values;
  };

  const expandPart = (value: unknown, role: keyof typeof LISTS, origin: Origin): unknown => {
    const fields = fieldsOf(value);
    for (const key of LISTS[role])
      if (Array.isArray(fields[key])) fields[key] = expandList(fields[key], key, below(origin, key));
    return value;
  };

  const expandEntry = (value: unknown, role: List, origin: Origin): [unknown, Origin][] => {
    const { path, kind, checks, rules } = fieldsOf(value);
    const isInclude =
      typeof value === "string"
        ? ELSEWHERE.test(value) && !names.has(normalName(value))
        : typeof path === "string" && (kind ?? checks ?? rules) === undefined;
    if (!isInclude) return [[expandPart(value, role, origin), origin]];

    const typed = String(path ?? value);
    const place = placeOf(typed);
    const key = place ? keyOf(place) : typed;
    const leftOut: [unknown, Origin][] = role === "rules" || role === "actions" ? [[key, origin]] : [];
    const refuse = (message: string, at = origin): [unknown, Origin][] => {
      problems.push(problemAt(at, message));
      return leftOut;
    };
    if (!place) return refuse(whyNoPlace(typed, "part"));
    const trail = origin.via?.pages ?? [];
    if (trail.includes(key))
      return refuse(`These pages include each other in a circle: ${[...trail, key].join(" → ")}.`);
    if (trail.length >= DEEPEST_INCLUDE)
      return refuse(`Pages include each other more than ${DEEPEST_INCLUDE} deep: ${[...trail, key].join(" → ")}.`);
    const page = pages[key];
    if (!page) {
      unread.push({ place, at: (message) => problemAt(origin, message) });
      return leftOut;
    }
    if (room < 0) return leftOut;
    let document = documents.get(key);
    try {
      document ??= readDocument(page.text);
    } catch (error) {
      if (!(error instanceof DocumentError)) throw error;
      return refuse(
        error.problems
          .slice(0, 3)
          .map(({ line, message }) => `In ${key}, line ${line}: ${message}`)
          .join(" "),
      );
    }
    documents.set(key, document);
    room -= JSON.stringify(document.value).length;
    if (room < 0) return refuse(`The included pages come to more than ${LARGEST_DOCUMENT_BYTES / 1024} KB.`);

    const top: Origin = {
      document,
      path: [],
      via: { pages: [...trail, key], entry: origin.via?.entry ?? origin.path },
    };
    const whole = structuredClone(document.value);
    // Another subreddit's whole file gives its runs.
    const { runs } = fieldsOf(whole);
    const [content, start] = role === "runs" && runs ? [runs, below(top, "runs")] : [whole, top];
    return Array.isArray(content)
      ? content.flatMap((one, index) => expandEntry(one, role, below(start, index)))
      : expandEntry(content, role, start);
  };

  const root: Origin = { document: file, path: [] };
  const value = Array.isArray(file.value)
    ? expandList(file.value, isListOfRuns(file.value) ? "runs" : "checks", root)
    : expandPart(file.value, "file", root);
  const locate = ({ path, message }: Remark): Problem => {
    let [holder, origin] = [value, root];
    for (const step of path) {
      origin = origins.get(Object(holder))?.[step as number] ?? below(origin, step);
      holder = Object(holder)[step];
    }
    return problemAt(origin, message);
  };
  return { value, unread, problems, locate };
}
