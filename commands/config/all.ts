import type { Command } from "../../src/chat/command.ts";
import { configReset, configSet } from "./change.ts";
import { configShow } from "./show.ts";
import { configUnwatch, configWatch } from "./watch.ts";

export const CONFIG_COMMANDS: readonly Command[] = [configShow, configSet, configReset, configWatch, configUnwatch];
