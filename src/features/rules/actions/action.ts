import { z } from "zod";
import type { Step } from "../../../pipeline/cases/steps.ts";
import type { DispatchChange } from "../dispatches/change.ts";
import type { Facts } from "../facts.ts";
import { type Runnable, runnable } from "../format/runnable.ts";
import { template } from "../format/template.ts";
import { either } from "../format/values.ts";
import type { KindSchema } from "../kinds/rule.ts";
import type { Templater } from "../templater.ts";

/** What an action comes to for one item: writes for the outbox, a dispatch, words for the card, or why there is nothing to do. */
export type Plan = { steps: Step[] } | { change: DispatchChange } | { alert: string } | { unneeded: string };

export interface RuleAction extends Runnable {
  kind: string;
  dryRun: boolean;
  plan(facts: Facts, templater: Templater): Promise<Plan>;
}

/** A kind of action: its own keys, and what it asks for. The keys that all actions have are added here. */
export function defineAction<Shape extends z.ZodRawShape>(
  kind: string,
  shape: Shape,
  plan: (options: z.output<z.ZodObject<Shape>>, facts: Facts, templater: Templater) => Promise<Plan>,
): KindSchema<RuleAction> {
  return z
    .strictObject({ kind: z.literal(kind), ...runnable, dryRun: z.boolean().default(false), ...shape })
    .transform((parsed): RuleAction => {
      const options = parsed as Runnable & { dryRun: boolean } & z.output<z.ZodObject<Shape>>;
      return { ...options, kind, plan: (facts, templater) => plan(options, facts, templater) };
    });
}

export function planOf(...requests: Step["request"][]): Plan {
  return { steps: requests.map((request) => ({ request })) };
}

export const footer = either([z.literal(false), template]);
