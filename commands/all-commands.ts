import type { Command } from "../src/chat/command.ts";
import { configReset, configSet } from "./config/change.ts";
import { configEdit } from "./config/edit.ts";
import { configExport } from "./config/export.ts";
import { configHistory } from "./config/history.ts";
import { configImport } from "./config/import.ts";
import { configShow } from "./config/show.ts";
import { configTry } from "./config/try.ts";
import { configUnwatch, configWatch } from "./config/watch.ts";
import { explanation } from "./explanation.ts";
import { modnote } from "./modnote.ts";
import { help } from "./modroom/help.ts";
import { modroomPause, modroomResume } from "./modroom/pause.ts";
import { status } from "./modroom/status.ts";
import { queue } from "./queue.ts";
import { ratio } from "./ratio.ts";
import { repeats } from "./repeats.ts";
import { rulesSet } from "./rules/set.ts";
import { rulesShow } from "./rules/show.ts";
import { rulesTest } from "./rules/test.ts";
import { score } from "./score.ts";
import { stats } from "./stats.ts";

/** In the order of `/modroom help`. In Slack, a group's first command is what its bare name runs. */
export const COMMANDS: readonly Command[] = [
  score,
  repeats,
  ratio,
  explanation,
  modnote,
  queue,
  rulesShow,
  rulesSet,
  rulesTest,
  configShow,
  configSet,
  configReset,
  configEdit,
  configHistory,
  configExport,
  configImport,
  configWatch,
  configUnwatch,
  configTry,
  stats,
  help,
  status,
  modroomPause,
  modroomResume,
];
