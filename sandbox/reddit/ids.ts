import { randomInt } from "node:crypto";

/** Random base 36, so that nothing can come to rely on the order of ids. */
export function randomId(length: number): string {
  let id = randomInt(1, 36).toString(36);
  while (id.length < length) id += randomInt(36).toString(36);
  return id;
}
