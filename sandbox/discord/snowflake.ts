const DISCORD_EPOCH = 1_420_070_400_000n;
const TIME_SHIFT = 22n;

let latest = 0n;

export function nextSnowflake(): string {
  const now = (BigInt(Date.now()) - DISCORD_EPOCH) << TIME_SHIFT;
  latest = (now > latest ? now : latest) + 1n;
  return String(latest);
}

export function timeOf(snowflake: string): Date {
  return new Date(Number((BigInt(snowflake) >> TIME_SHIFT) + DISCORD_EPOCH));
}
