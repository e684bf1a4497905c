// A walk over a file as it was written, valid or not, so that names and loops are reported along with all else.

export type Path = PropertyKey[];
type Fields = Record<string, unknown>;

export interface Part {
  role: "file" | "run" | "check" | "rule" | "action" | "authorIs" | "itemIs";
  path: Path;
  /** Empty if it is a reference. */
  fields: Fields;
  /** The name that stands in its place, if it is one. */
  reference?: string;
  parts: Part[];
}

export interface Remark {
  path: Path;
  message: string;
}

export function fieldsOf(value: unknown): Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value) ? (value as Fields) : {};
}

export function listOf(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

export function nameOf({ fields: { name, criteria }, role }: Part): string | undefined {
  // Among criteria, a name without `criteria` beside it is the name of a user.
  const naming = !role.endsWith("Is") || criteria !== undefined;
  return naming && ["string", "number"].includes(typeof name) ? String(name) : undefined;
}

export function isListOfRuns(file: unknown): boolean {
  return listOf(file).some((entry) => "checks" in fieldsOf(entry) && !("kind" in fieldsOf(entry)));
}

/** Keys and values somewhere in the file. */
export type Spot = Pick<Part, "fields" | "path">;

/** What stands under a key: the one entry, or each of a list. */
export function spotsUnder({ fields, path }: Spot, key: string): Spot[] {
  const value = fields[key];
  if (value === undefined) return [];
  if (!Array.isArray(value)) return [{ fields: fieldsOf(value), path: [...path, key] }];
  return value.map((one, index) => ({ fields: fieldsOf(one), path: [...path, key, index] }));
}

export function rulesOfKind(file: Part, kind: string): Part[] {
  return allParts(file, "rule").filter(
    ({ fields: { kind: typed } }) => typeof typed === "string" && typed.trim().toLowerCase() === kind.toLowerCase(),
  );
}

export function criteriaOfKind(file: Part, kind: string): Spot[] {
  return rulesOfKind(file, kind).flatMap((rule) =>
    spotsUnder(rule, kind === "recentActivity" ? "thresholds" : "criteria"),
  );
}

/** A file without runs has one, at the file's own path. */
export function outlineOf(file: unknown): Part {
  const fields = fieldsOf(file);
  const checks = Array.isArray(file) ? each("check", file, []) : each("check", fields.checks, ["checks"]);
  const listed = isListOfRuns(file) ? each("run", file, []) : each("run", fields.runs, ["runs"]);
  const runs = listed.length > 0 ? listed : [{ role: "run" as const, path: [], fields: {}, parts: checks }];
  return {
    role: "file",
    path: [],
    fields,
    parts: [...runs, ...filtersIn(fields.filterCriteriaDefaults, ["filterCriteriaDefaults"])],
  };
}

export function allParts(part: Part, role?: Part["role"]): Part[] {
  return part.parts.flatMap((inner) => [...(!role || inner.role === role ? [inner] : []), ...allParts(inner, role)]);
}

export function childParts({ parts }: Part, role: Part["role"]): Part[] {
  return parts.filter((part) => part.role === role);
}

function each(role: Part["role"], list: unknown, path: Path): Part[] {
  return listOf(list).map((value, index) => partOf(role, value, [...path, index]));
}

function partOf(role: Part["role"], value: unknown, path: Path): Part {
  const fields = fieldsOf(value);
  const inner = (innerRole: Part["role"], key: string): Part[] => each(innerRole, fields[key], [...path, key]);
  const parts = [
    ...(role === "run"
      ? [...inner("check", "checks"), ...filtersIn(fields.filterCriteriaDefaults, [...path, "filterCriteriaDefaults"])]
      : []),
    ...(role === "check" || role === "rule" ? [...inner("rule", "rules"), ...inner("action", "actions")] : []),
    ...(role === "rule" && fields.kind === "author"
      ? [...inner("authorIs", "include"), ...inner("authorIs", "exclude")]
      : []),
    ...filtersIn(fields, path),
  ];
  return { role, path, fields, parts, reference: typeof value === "string" ? value : undefined };
}

function filtersIn(owner: unknown, path: Path): Part[] {
  return (["authorIs", "itemIs"] as const).flatMap((role) => {
    const filter = fieldsOf(owner)[role];
    if (filter === undefined) return [];
    if (Array.isArray(filter)) return each(role, filter, [...path, role]);
    const lists = ["include", "exclude"].flatMap((key) => each(role, fieldsOf(filter)[key], [...path, role, key]));
    return lists.length > 0 ? lists : [partOf(role, filter, [...path, role])];
  });
}
