import type { Command } from "../src/chat/command.ts";

export const INSIGHT_COMMANDS: readonly Command[] = [];
