import { childParts, fieldsOf, type Part, type Path, type Remark } from "./outline.ts";
import { isFilled, remarksOn, type Spots } from "./spots.ts";

// Filters that do less than they seem to, here as in ContextMod.

type FilterKey = "authorIs" | "itemIs";

/** A run's or a check's own filter, and the default that it is merged with. */
export interface Merge {
  path: Path;
  own: Part[];
  inherited: Part[];
  /** As written: the own filter, and the default. */
  filters: unknown[];
  replaces: boolean;
  /** The default is the file's, so every run is held against it too. */
  ofFile: boolean;
}

export const isExcluded = ({ path }: Part): boolean => path.at(-2) === "exclude";

export function mergesIn(file: Part): Merge[] {
  const isDefault = ({ path }: Part): boolean => path.includes("filterCriteriaDefaults");
  const mergeOf = (owner: Part, home: Part, key: FilterKey): Merge[] => {
    const defaults = fieldsOf(home.fields.filterCriteriaDefaults);
    const own = childParts(owner, key).filter((part) => !isDefault(part));
    const inherited = childParts(home, key).filter(isDefault);
    const [filters, replaces] = [[owner.fields[key], defaults[key]], defaults[`${key}Behavior`] === "replace"];
    return own.length > 0 && inherited.length > 0
      ? [{ path: [...owner.path, key], own, inherited, filters, replaces, ofFile: home === file }]
      : [];
  };
  return childParts(file, "run").flatMap((run) =>
    (["authorIs", "itemIs"] as const).flatMap((key) => [
      ...mergeOf(run, file, key),
      ...childParts(run, "check").flatMap((check) =>
        mergeOf(check, "filterCriteriaDefaults" in run.fields ? run : file, key),
      ),
    ]),
  );
}

export function silencedFilters({ file, filters }: Spots): Remark[] {
  const everyone = "With neither include nor exclude, this rule triggers for everyone.";
  const merged =
    "This is merged with the include in filterCriteriaDefaults, so whatever passes that can pass here. To keep them apart, set authorIsBehavior or itemIsBehavior to replace.";
  return [
    ...filters.flatMap(({ fields: { kind, include, exclude }, path }) =>
      kind === "author" && !isFilled(include) && !isFilled(exclude) ? { path, message: everyone } : [],
    ),
    ...remarksOn(
      filters,
      "exclude",
      "This has no effect beside include.",
      (value, { fields }) => isFilled(value) && isFilled(fields.include),
    ),
    ...mergesIn(file).flatMap(({ path, inherited, replaces }) =>
      !replaces && !inherited.every(isExcluded) ? { path, message: merged } : [],
    ),
  ];
}
