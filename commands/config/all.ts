import type { Command } from "../../src/chat/command.ts";
import { configReset, configSet } from "./change.ts";
import { configEdit } from "./edit.ts";
import { configExport } from "./export.ts";
import { configHistory } from "./history.ts";
import { configImport } from "./import.ts";
import { configShow } from "./show.ts";
import { configUnwatch, configWatch } from "./watch.ts";

export const CONFIG_COMMANDS: readonly Command[] = [
  configShow,
  configSet,
  configReset,
  configEdit,
  configHistory,
  configExport,
  configImport,
  configWatch,
  configUnwatch,
];
