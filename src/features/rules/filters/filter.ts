import { z } from "zod";
import { type Facts, Unavailable } from "../facts.ts";
import { condition, either, name, normalName } from "../format/values.ts";
import { type Condition, type Evaluation, join } from "../logic.ts";

/** One property of a criteria set. Undefined where it does not apply, as a post's title to a comment. */
export type Property<Subject> = (
  subject: Subject,
  facts: Facts,
) => Promise<Evaluation | undefined> | Evaluation | undefined;

export type Criteria<Subject> = [key: string, property: Property<Subject>][];

/** A string is the name of criteria that stand elsewhere in the file. */
export interface Filter<Subject> {
  include: (Criteria<Subject> | string)[];
  exclude: (Criteria<Subject> | string)[];
  /** `AND` where none is given. */
  excludeCondition?: Condition;
}

export type NamedCriteria<Subject> = ReadonlyMap<string, Criteria<Subject>>;

/** Properties are tested in the order given here, so those that cost a request go last. */
export function criteriaOf<Subject>(
  properties: Record<string, z.ZodType<Property<Subject> | undefined>>,
): z.ZodType<Criteria<Subject>> {
  const shape = Object.fromEntries(Object.entries(properties).map(([key, schema]) => [key, schema.optional()]));
  return z.strictObject(shape).transform((given) =>
    Object.keys(properties).flatMap((key): Criteria<Subject> => {
      const property = given[key];
      return property ? [[key, property]] : [];
    }),
  );
}

export function maybeNamed<Subject>(criteria: z.ZodType<Criteria<Subject>>): z.ZodType<Criteria<Subject>> {
  return either([criteria, z.strictObject({ name: name.optional(), criteria }).transform((named) => named.criteria)]);
}

/** A list, or a single criteria set, is short for `include`. */
export function filterOf<Subject>(entry: z.ZodType<Criteria<Subject> | string>): z.ZodType<Filter<Subject>> {
  const list = z.array(entry);
  return either([
    z.strictObject({ include: list.default([]), exclude: list.default([]), excludeCondition: condition.optional() }),
    list.transform((include) => includeFilter(include)),
    entry.transform((only) => includeFilter([only])),
  ]);
}

export function includeFilter<Subject>(include: Filter<Subject>["include"]): Filter<Subject> {
  return { include, exclude: [] };
}

export function resolve<Subject>(entry: Criteria<Subject> | string, named?: NamedCriteria<Subject>): Criteria<Subject> {
  const criteria = typeof entry === "string" ? named?.get(normalName(entry)) : entry;
  if (!criteria) throw new Unavailable("its criteria may be on a wiki page that was not read");
  return criteria;
}

/** As in ContextMod, `include` silences `exclude`, and an excluded set lets through only what has none of its properties. */
export async function passes<Subject>(
  { include, exclude, excludeCondition = "AND" }: Filter<Subject>,
  subject: Subject,
  facts: Facts,
  named?: NamedCriteria<Subject>,
): Promise<Evaluation> {
  const test = (entry: Criteria<Subject> | string, wanted: boolean): Promise<Evaluation> =>
    join("AND", resolve(entry, named), async ([key, property]) => {
      const reading = await property(subject, facts);
      return reading && { holds: reading.holds === wanted, found: `${key}: ${reading.found}` };
    });
  if (include.length > 0) return join("OR", include, (entry) => test(entry, true));
  return join(exclude.length > 0 ? excludeCondition : "AND", exclude, (entry) => test(entry, false));
}

/** All are tested at once, so that what they need from Reddit goes into one request. */
export async function filterAsync<Subject>(
  subjects: readonly Subject[],
  test: (subject: Subject) => Promise<Evaluation | undefined>,
): Promise<Subject[]> {
  const readings = await Promise.all(subjects.map(test));
  return subjects.filter((_, index) => readings[index]?.holds ?? true);
}
