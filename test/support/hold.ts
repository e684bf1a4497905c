/** Leaves the matching requests unanswered until the returned function is called. From then on they pass at once. */
export function hold({ faults }, match, rest = {}) {
  const { promise, resolve } = Promise.withResolvers();
  faults.add({ match, delayMs: 60_000, until: promise, ...rest });
  return resolve;
}
