import { type Facts, orUnavailable, Unavailable } from "./facts.ts";
import type { RuleEntry, RuleSet } from "./format/config.ts";
import type { Rules } from "./format/load.ts";
import { normalName, templateNames } from "./format/values.ts";
import type { Measurement, Rule } from "./kinds/rule.ts";
import type { Condition } from "./logic.ts";
import { testFilters } from "./test-filters.ts";

/** A rule that is switched off is skipped, and counts neither way. An unavailable one is never taken for a failed one. */
export type RuleOutcome = "triggered" | "failed" | "skipped" | "unavailable";

export interface RuleResult extends Omit<Measurement, "holds"> {
  name: string;
  outcome: RuleOutcome;
  /** Of a rule set: those that were tried. */
  members?: RuleResult[];
}

/** Tries rules on one item, lazily and in order. A named rule runs once, however often it is met. */
export class RuleResults {
  /** By `templateNames`. */
  readonly data: Record<string, unknown> = Object.create(null);
  readonly #rules: Rules;
  readonly #facts: () => Facts;
  readonly #byName = new Map<string, RuleResult>();

  constructor(rules: Rules, facts: () => Facts) {
    this.#rules = rules;
    this.#facts = facts;
  }

  async ofAll(
    condition: Condition,
    entries: readonly RuleEntry[],
  ): Promise<{ outcome: RuleOutcome; members: RuleResult[] }> {
    const decisive = condition === "OR" ? "triggered" : "failed";
    const members: RuleResult[] = [];
    for (const entry of entries) {
      const result = await this.#of(entry);
      members.push(result);
      if (result.outcome === decisive) return { outcome: decisive, members };
    }
    const outcome = (["unavailable", "triggered", "failed"] as const).find((one) =>
      members.some(({ outcome }) => outcome === one),
    );
    return { outcome: outcome ?? "skipped", members };
  }

  async #of(entry: RuleEntry): Promise<RuleResult> {
    const rule = typeof entry === "string" ? this.#rules.named.rule.get(normalName(entry)) : entry;
    if (typeof rule !== "object")
      return { name: String(entry), outcome: "unavailable", found: "its wiki page was not read" };
    const name = rule.name ?? ("kind" in rule ? rule.kind : `${rule.condition === "OR" ? "any" : "all"} of`);
    const known = rule.name === undefined ? undefined : this.#byName.get(normalName(name));
    if (known) return known;

    const measured = await this.#measure(rule).catch(orUnavailable);
    const result: RuleResult =
      measured instanceof Unavailable
        ? { name, outcome: "unavailable", found: measured.message }
        : { name, ...measured };
    if (rule.name !== undefined) this.#byName.set(normalName(name), result);
    const data = {
      name,
      triggered: result.outcome === "triggered",
      result: result.found,
      ...result.data,
    };
    for (const key of templateNames(rule.name, name)) this.data[key] = data;
    return result;
  }

  async #measure(rule: Rule | RuleSet): Promise<Omit<RuleResult, "name">> {
    if (!rule.enable) return { outcome: "skipped", found: "it is switched off" };
    const admitted = await testFilters(rule, this.#rules, this.#facts());
    if (!admitted.holds) return { outcome: "failed", found: admitted.found };
    if ("rules" in rule) return { found: "", ...(await this.ofAll(rule.condition, rule.rules)) };
    const {
      holds,
      idle: _,
      ...measured
    } = await rule.measure(this.#facts(), this.#rules.named.authorIs, this.#rules.pages);
    return { ...measured, outcome: holds ? "triggered" : "failed" };
  }
}

/** The rules within sets, each once. */
export function leafRules(
  results: readonly RuleResult[],
  into = (_: RuleResult): boolean => true,
  seen = new Set<RuleResult>(),
): RuleResult[] {
  return results.flatMap((result) => {
    if (seen.has(result) || !into(result)) return [];
    seen.add(result);
    return result.members ? leafRules(result.members, into, seen) : [result];
  });
}
