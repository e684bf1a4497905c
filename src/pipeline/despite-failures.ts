/** In turn. One's failure does not keep the others from theirs, and is thrown at the end. */
export async function callEach<T>(all: readonly T[], call: (one: T) => unknown): Promise<void> {
  const failures: unknown[] = [];
  for (const one of all)
    await Promise.resolve(one)
      .then(call)
      .catch((error) => failures.push(error));
  if (failures.length > 0) throw failures[0];
}

/** Side by side. Unlike `Promise.all`, it leaves nothing running when it throws. */
export async function finishAll(work: readonly Promise<unknown>[]): Promise<void> {
  await Promise.allSettled(work);
  await Promise.all(work);
}
