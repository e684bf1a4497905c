import type { Section } from "../settings/section.ts";

export const CHANNEL_SECTIONS: readonly Section[] = [];
