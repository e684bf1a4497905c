export interface Plan {
  seed: number;
  items: number;
  /** For how long items arrive and things go wrong. */
  stormMs: number;
  kills: number;
  postgresRestarts: number;
  connectionDrops: number;
  /** The share of outside calls that fail. */
  failureShare: number;
  longestHangMs: number;
  replyDurationMs: number;
  /** Runs the service at the pace of `quick-pace.ts`, and leaves out what is judged by the clock. */
  quick: boolean;
  /** Reddit is reached through the connector, at the pace of `connector-pace.ts`. */
  connector: boolean;
  /** How long after the storm the service may take to finish its work. */
  patienceMs: number;
}

/** The run packs many hours into minutes, so the gateway allows this many times Reddit's 5 requests a second. */
export const CONNECTOR_HASTE = 8;

const FULL = { items: 10_000, stormMs: 420_000, kills: 50, postgresRestarts: 4, connectionDrops: 20 };

/** A smaller run is a shorter one with as many faults per item. */
export function usualPlan(seed: number, items = FULL.items): Plan {
  const scaled = (full: number): number => Math.ceil((full * items) / FULL.items);
  return {
    seed,
    items,
    stormMs: Math.max(120_000, scaled(FULL.stormMs)),
    kills: scaled(FULL.kills),
    postgresRestarts: scaled(FULL.postgresRestarts),
    connectionDrops: scaled(FULL.connectionDrops),
    failureShare: 0.1,
    // Longer than any client waits.
    longestHangMs: 30_000,
    replyDurationMs: 30_000,
    quick: false,
    connector: false,
    patienceMs: 1_200_000,
  };
}

export function quickPlan(seed: number): Plan {
  const shorter = { stormMs: 15_000, kills: 2, longestHangMs: 2000, replyDurationMs: 5000, patienceMs: 240_000 };
  return { ...usualPlan(seed, 80), ...shorter, quick: true };
}
