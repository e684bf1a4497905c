/** Findings and actions of rules are stored under it, a colon and the name of the team's check. */
export const RULES_CHECK = "rules";

export function isRuleCheck(name: string): boolean {
  return name.startsWith(`${RULES_CHECK}:`);
}

/** `rules` of `rules:Self promo`. */
export function groupOf(check: string): string {
  return check.replace(/:.*/s, "");
}
