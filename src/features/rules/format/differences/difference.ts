/** A warning about a place where Modroom does what the file says, and ContextMod does not. */
export function unlike(whatContextModDoes: string, whatModroomDoes = "follows it"): string {
  return `ContextMod ${whatContextModDoes}. Modroom ${whatModroomDoes}, and so may act on more people.`;
}

export const IGNORES = unlike("ignores this");
export const FAILS = unlike("stops with an error here");
export const REMEMBERS = unlike("misses every second match with the flag g or y", "finds each");

export function hasGlobalFlag(typed: string): boolean {
  return isRegexThere(typed) && /\/[im]*[gy][imgy]*$/.test(typed);
}

/** ContextMod takes no other flags, and no bare slash inside. */
export function isRegexThere(typed: string): boolean {
  const [, source] = /^\/(.+)\/[imgy]*$/s.exec(typed) ?? [];
  return source !== undefined && !source.replaceAll("\\/", "").includes("/");
}
