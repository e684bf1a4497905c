import type { Section } from "../settings/section.ts";

export const INSIGHT_SECTIONS: readonly Section[] = [];
