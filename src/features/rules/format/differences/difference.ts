/** A warning about a place where Modroom does what the file says, and ContextMod does not. */
export function unlike(whatContextModDoes: string, whatModroomDoes = "follows it"): string {
  return `ContextMod ${whatContextModDoes}. Modroom ${whatModroomDoes}, and so may act on more people.`;
}

export const IGNORES = unlike("ignores this");
export const FAILS = unlike("stops with an error here");

/** ContextMod takes no other flags, and no bare slash inside. */
export function isRegexThere(typed: string): boolean {
  const [, source] = /^\/(.+)\/[imgy]*$/s.exec(typed) ?? [];
  return source !== undefined && !source.replaceAll("\\/", "").includes("/");
}
