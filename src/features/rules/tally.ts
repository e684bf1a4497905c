import type { Item } from "../../reddit/reddit.ts";
import type { TriedRules } from "./try-rules.ts";

export interface TriggeredCheck {
  check: string;
  items: number;
  /** How many items each kind of action would have met. */
  actions: Map<string, number>;
  /** Permalinks. */
  examples: string[];
}

export interface UnavailableCheck {
  check: string;
  reason: string;
  items: number;
}

const EXAMPLES = 3;

/** Adds up what rules would have done. It grows with the file, not with the items. */
export class RulesTally {
  /** Those that the rules looked at. */
  items = 0;
  readonly #triggered = new Map<string, TriggeredCheck>();
  readonly #unavailable = new Map<string, UnavailableCheck>();

  add({ permalink }: Item, tried: TriedRules | undefined): void {
    if (!tried) return;
    this.items++;
    for (const { check, kinds } of tried.found) {
      const sum: TriggeredCheck = this.#triggered.get(check) ?? { check, items: 0, actions: new Map(), examples: [] };
      this.#triggered.set(check, sum);
      if (sum.items++ < EXAMPLES) sum.examples.push(permalink);
      for (const kind of kinds) sum.actions.set(kind, (sum.actions.get(kind) ?? 0) + 1);
    }
    for (const [key, cause] of new Map(tried.unavailable.map((cause) => [JSON.stringify(cause), cause])))
      this.#unavailable.set(key, { ...cause, items: (this.#unavailable.get(key)?.items ?? 0) + 1 });
  }

  triggered(): TriggeredCheck[] {
    return mostFirst(this.#triggered);
  }

  unavailable(): UnavailableCheck[] {
    return mostFirst(this.#unavailable);
  }
}

/** `remove 3, ban 1`, or nothing. */
export function describeActions(actions: ReadonlyMap<string, number>): string {
  return [...actions].map(([kind, items]) => `${kind} ${items}`).join(", ");
}

function mostFirst<T extends { check: string; items: number }>(sums: Map<string, T>): T[] {
  return [...sums.values()].sort((a, b) => b.items - a.items || a.check.localeCompare(b.check));
}
