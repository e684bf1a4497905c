/** `2026-03-29`. */
export function utcDay(time: Date): string {
  return time.toISOString().slice(0, 10);
}

/** `2026-03-29 01:00 UTC`. */
export function utcMinute(time: Date): string {
  return `${utcDay(time)} ${time.toISOString().slice(11, 16)} UTC`;
}
