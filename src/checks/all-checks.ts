import type { Check } from "./check.ts";
import { repeatsCheck } from "./repeats/check.ts";
import { scoreCheck } from "./score/check.ts";

export const CHECKS: readonly Check[] = [scoreCheck, repeatsCheck];
