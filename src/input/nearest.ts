import { distance } from "fastest-levenshtein";

/** The candidate most like what was typed. For a dotted key, its last part alone counts too. */
export function nearest(typed: string, candidates: readonly string[]): string | undefined {
  const wanted = typed.toLowerCase().slice(0, 100);
  const remoteness = (candidate: string): number => {
    const whole = candidate.toLowerCase();
    return Math.min(distance(wanted, whole), distance(wanted, whole.slice(whole.lastIndexOf(".") + 1)) + 0.5);
  };
  return candidates.toSorted((a, b) => remoteness(a) - remoteness(b))[0];
}
