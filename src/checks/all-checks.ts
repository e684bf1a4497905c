import { CHANNEL_SECTIONS } from "../channel/settings.ts";
import { INSIGHT_SECTIONS } from "../insights/settings.ts";
import { privacySettings } from "../privacy/settings.ts";
import { generalSettings } from "../settings/general.ts";
import type { Section } from "../settings/section.ts";
import type { Check } from "./check.ts";
import { EXPLAIN_SECTIONS } from "./explanations/settings.ts";
import { queueSettings } from "./queue/settings.ts";
import { ratioSettings } from "./ratio/settings.ts";
import { repeatsCheck } from "./repeats/check.ts";
import { rulesSettings } from "./rules/settings.ts";
import { scoreCheck } from "./score/check.ts";

export const CHECKS: readonly Check[] = [scoreCheck, repeatsCheck];

export const SETTING_SECTIONS: readonly Section[] = [
  generalSettings,
  ...CHECKS.map(({ settings }) => settings),
  ratioSettings,
  ...EXPLAIN_SECTIONS,
  rulesSettings,
  queueSettings,
  ...CHANNEL_SECTIONS,
  ...INSIGHT_SECTIONS,
  privacySettings,
];
