/** A person typed something that cannot be used. The message is shown to them and says what was expected. */
export class InputError extends Error {}

const LONGEST_ECHO = 60;

/** What they typed, in quotes and cut short enough to repeat back. */
export function echo(typed: string): string {
  const characters = [...typed];
  return `"${characters.slice(0, LONGEST_ECHO).join("")}${characters.length > LONGEST_ECHO ? "…" : ""}"`;
}
