const UNITS = [
  { ms: 86_400_000, name: "d" },
  { ms: 3_600_000, name: "h" },
  { ms: 60_000, name: "min" },
  { ms: 1000, name: "s" },
];

/** In its largest unit only, rounded down: `3 h`. */
export function roughDuration(durationMs: number): string {
  const unit = UNITS.find(({ ms }) => durationMs >= ms);
  return unit ? `${Math.floor(durationMs / unit.ms)} ${unit.name}` : "0 s";
}
