import type { Feature } from "../../pipeline/feature.ts";
import { repeatsCheck } from "./check.ts";
import { REPEATS_TRIALS } from "./response.ts";
import { REPEATS_CHECK, repeatsSettings } from "./settings.ts";

export const repeats: Feature = {
  name: REPEATS_CHECK,
  settings: [repeatsSettings],
  cardKind: REPEATS_CHECK,
  check: repeatsCheck,
  trials: REPEATS_TRIALS,
};

export { isStillApproved } from "./edited.ts";
export { LONGEST_CAMPAIGN_WINDOW_MS, repeatsSettings } from "./settings.ts";
