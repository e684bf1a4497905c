import { allParts, fieldsOf, type Part, type Remark, rulesOfKind, type Spot, spotsUnder } from "./outline.ts";
import { dependencies, reachedFrom } from "./references.ts";

// Finds the things that can stand in many places of a valid file.

const STATES = ["submissionState", "commentState", "activityState"];

export function under(spots: readonly Spot[], ...keys: string[]): Spot[] {
  return spots.flatMap((spot) => keys.flatMap((key) => spotsUnder(spot, key)));
}

/** A remark on the key, for each spot that has it with a value that passes the test. */
export function remarksOn(
  spots: readonly Spot[],
  key: string,
  message: string,
  test: (value: unknown, spot: Spot) => unknown = () => true,
): Remark[] {
  return spots.flatMap((spot) =>
    key in spot.fields && test(spot.fields[key], spot) ? { path: [...spot.path, key], message } : [],
  );
}

export function remarksOnAnyKey(
  spots: readonly Spot[],
  message: string,
  test: (value: unknown, key: string) => unknown,
): Remark[] {
  return spots.flatMap(({ fields, path }) =>
    Object.entries(fields).flatMap(([key, value]) => (test(value, key) ? { path: [...path, key], message } : [])),
  );
}

/** For a value that may be one text or a list of them. */
export function anyText(test: (text: string) => unknown): (value: unknown) => boolean {
  return (value) => [value].flat().some((one) => ["string", "number"].includes(typeof one) && test(String(one).trim()));
}

export function isFilled(value: unknown): boolean {
  return Array.isArray(value) ? value.length > 0 : value !== undefined;
}

/** The keys of an entry in a list of subreddits. None for a bare name. */
export function subredditCriteria(entry: unknown): Spot["fields"] {
  return fieldsOf(fieldsOf(entry).criteria ?? entry);
}

/** Of a rule or a criterion with a window. */
export function onlyComments({ window, lookAt }: Spot["fields"]): boolean {
  return String(fieldsOf(window).fetch ?? lookAt).startsWith("comment");
}

export class Spots {
  readonly file: Part;
  readonly rules: Part[];
  /** Rules and their criteria: whatever can have a window. */
  readonly measures: Spot[];
  readonly windows: Spot[];
  /** Windows, and their `pre` and `post`. */
  readonly windowFilters: Spot[];
  /** Whatever has `include` and `exclude` lists of author or item criteria. */
  readonly filters: Spot[];
  readonly authorCriteria: Spot[];
  readonly itemCriteria: Spot[];
  readonly noteTests: Spot[];
  /** Whatever holds a list of subreddits, with the key that does. */
  readonly subredditLists: [Spot, string][];
  readonly #usedBy: Record<"submission" | "comment", Set<Part>>;

  constructor(file: Part) {
    this.file = file;
    this.rules = allParts(file, "rule");
    const criteria = under(this.rules, "criteria", "thresholds");
    this.measures = [...this.rules, ...criteria, ...under(criteria, "ratio")];
    this.windows = under(this.measures, "window");
    this.windowFilters = [...this.windows, ...under(under(this.windows, "filterOn"), "pre", "post")];

    const owners = [file, ...allParts(file)];
    const states = under(this.windowFilters, ...STATES);
    const own = under([...owners, ...under(owners, "filterCriteriaDefaults")], "authorIs", "itemIs");
    this.filters = [...own, ...states, ...rulesOfKind(file, "author")];
    const unwrapped = (spots: Spot[]): Spot[] =>
      spots.flatMap((spot) => ("criteria" in spot.fields ? spotsUnder(spot, "criteria") : spot));
    this.authorCriteria = unwrapped(allParts(file, "authorIs"));
    const items = unwrapped([
      ...allParts(file, "itemIs"),
      ...states,
      ...under(states, "include", "exclude"),
      ...under(criteria, ...STATES),
    ]);
    this.itemCriteria = [...items, ...under(items, "submissionState")];
    this.noteTests = [
      ...under(this.authorCriteria, "userNotes", "modActions"),
      ...under(allParts(file, "action"), "existingNoteCheck"),
    ];

    const listing = [
      ...this.measures.filter(({ fields }) => fields.kind !== "author"),
      ...under(this.windowFilters, "subreddits"),
    ];
    this.subredditLists = [
      ...[...criteria, ...this.windowFilters].map((spot): [Spot, string] => [spot, "subreddits"]),
      ...listing.flatMap((spot) => ["include", "exclude"].map((key): [Spot, string] => [spot, key])),
    ].filter(([{ fields }, key]) => Array.isArray(fields[key]));

    const next = dependencies(file);
    const usedBy = (kind: string): Set<Part> =>
      reachedFrom(
        allParts(file, "check").filter(({ fields }) => fields.kind === kind),
        next,
      );
    this.#usedBy = { submission: usedBy("submission"), comment: usedBy("comment") };
  }

  /** The criteria of regex rules that can come across a post. */
  regexesOnPosts(): Spot[] {
    const inHistory = under(this.rulesOf("regex"), "criteria").filter(
      ({ fields }) => fields.window && !onlyComments(fields),
    );
    return [...under(this.rulesOf("regex", "submission"), "criteria"), ...inHistory];
  }

  /** The rules of a kind, or only those that a check of some kind uses. */
  rulesOf(kind: string, checkKind?: "submission" | "comment"): Part[] {
    return rulesOfKind(this.file, kind).filter((rule) => !checkKind || this.#usedBy[checkKind].has(rule));
  }
}
