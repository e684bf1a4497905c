export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? Number.NaN;
}

export function spread(valuesMs: readonly number[]): string {
  const [median, high, most] = [0.5, 0.95, 1].map((share) => Math.round(percentile(valuesMs, share)));
  return `median ${median} ms, 95% within ${high} ms, slowest ${most} ms (n = ${valuesMs.length})`;
}
