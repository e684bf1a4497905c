import { z } from "zod";
import type { Line } from "../../../chat/card.ts";
import { dotted } from "../../../chat/card.ts";
import { ageBeside, subredditLabel } from "../../../pipeline/judging/evidence-labels.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { counting } from "../../../text/counting.ts";
import type { Facts } from "../facts.ts";
import type { NamedCriteria } from "../filters/filter.ts";
import { type Runnable, runnable } from "../format/runnable.ts";
import type { PageTexts } from "../format/wiki-places.ts";
import { type Condition, type Evaluation, join } from "../logic.ts";

export interface Measurement extends Evaluation {
  /** For templates, under `rules.NAME`. */
  data?: Record<string, unknown>;
  /** Links to what was counted. */
  evidence?: Line[];
  /** Users' text that it found. */
  quote?: string;
  /** A criterion with too little history to go on, which counts neither way. */
  idle?: boolean;
  /** It rests on the User Score. */
  fromScore?: true;
}

export interface Rule extends Runnable {
  kind: string;
  measure(facts: Facts, authorCriteria: NamedCriteria<Item>, pages?: PageTexts): Promise<Measurement>;
}

export type KindSchema<Output> = z.ZodType<Output> & z.core.$ZodTypeDiscriminable;

/** A kind of rule: its own keys, and how it measures. The keys that all rules have are added here. */
export function defineRule<Shape extends z.ZodRawShape>(
  kind: string,
  shape: Shape,
  measure: (
    options: z.output<z.ZodObject<Shape>>,
    facts: Facts,
    authorCriteria: NamedCriteria<Item>,
    pages?: PageTexts,
  ) => Promise<Measurement>,
): KindSchema<Rule> {
  return z.strictObject({ kind: z.literal(kind), ...runnable, ...shape }).transform((parsed): Rule => {
    const options = parsed as Runnable & z.output<z.ZodObject<Shape>>;
    return { ...options, kind, measure: (facts, named, pages) => measure(options, facts, named, pages) };
  });
}

/** For a rule with several criteria. Its template data is that of the one that decided, or else of the first. */
export async function joinCriteria<Criterion>(
  condition: Condition,
  criteria: readonly Criterion[],
  measure: (criterion: Criterion) => Promise<Measurement>,
): Promise<Measurement> {
  const idle: Measurement[] = [];
  const { holds, found, decisive, readings } = await join(condition, criteria, async (criterion) => {
    const reading = await measure(criterion);
    if (reading.idle) idle.push(reading);
    return reading.idle ? undefined : reading;
  });
  return readings.length === 0 && idle[0] ? idle[0] : { ...(decisive ?? readings[0]), holds, found };
}

export function tooFewActivities(count: number, needed: number): Measurement {
  return { holds: false, found: `only ${counting(count, "activity", "activities")}, and ${needed} are needed` };
}

const MOST_LINKS = 4;

export function linksTo(activities: readonly Item[], item: Item): Line[] {
  const others = activities.filter(({ id }) => id !== item.id);
  const links = others.slice(0, MOST_LINKS).map((other, index) => {
    const place = other.subreddit === others[index - 1]?.subreddit ? "" : `${subredditLabel(other)}, `;
    return { link: other.permalink, label: place + ageBeside(other, item) };
  });
  return others.length === 0
    ? []
    : [[...dotted(links), others.length > MOST_LINKS ? ` and ${others.length - MOST_LINKS} more` : ""]];
}
