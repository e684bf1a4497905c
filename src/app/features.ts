import { campaigns } from "../features/campaigns/index.ts";
import { explanations } from "../features/explanations/index.ts";
import { insights } from "../features/insights/index.ts";
import { modQueue } from "../features/mod-queue/index.ts";
import { modmail } from "../features/modmail/index.ts";
import { privacy } from "../features/privacy/index.ts";
import { ratio } from "../features/ratio/index.ts";
import { removedBefore } from "../features/removed-before/index.ts";
import { repeats } from "../features/repeats/index.ts";
import { rules } from "../features/rules/index.ts";
import { score } from "../features/score/index.ts";
import type { Feature } from "../pipeline/feature.ts";

/** In the order of their settings and of their hooks. */
export const FEATURES: readonly Feature[] = [
  score,
  repeats,
  campaigns,
  removedBefore,
  ratio,
  explanations,
  rules,
  modQueue,
  modmail,
  insights,
  privacy,
];
