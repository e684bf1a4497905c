/** One request after another, so that a long list takes its turn in the budget. */
export async function inBatches<Asked, Answer>(
  all: readonly Asked[],
  size: number,
  ask: (batch: Asked[]) => Promise<Answer[]>,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (let start = 0; start < all.length; start += size) answers.push(...(await ask(all.slice(start, start + size))));
  return answers;
}
