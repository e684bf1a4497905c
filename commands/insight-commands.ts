import type { Command } from "../src/chat/command.ts";
import { configTry } from "./config/try.ts";
import { stats } from "./stats.ts";

export const INSIGHT_COMMANDS: readonly Command[] = [configTry, stats];
