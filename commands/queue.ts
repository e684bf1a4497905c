import type { Command } from "../src/chat/command.ts";

export const QUEUE_COMMANDS: readonly Command[] = [];
