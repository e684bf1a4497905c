import type { Command } from "../src/chat/command.ts";
import { CONFIG_COMMANDS } from "./config/all.ts";
import { explanation } from "./explanation.ts";
import { INSIGHT_COMMANDS } from "./insight-commands.ts";
import { modnote } from "./modnote.ts";
import { help } from "./modroom/help.ts";
import { modroomPause, modroomResume } from "./modroom/pause.ts";
import { status } from "./modroom/status.ts";
import { QUEUE_COMMANDS } from "./queue.ts";
import { ratio } from "./ratio.ts";
import { repeats } from "./repeats.ts";
import { rulesSet } from "./rules/set.ts";
import { rulesShow } from "./rules/show.ts";
import { rulesTest } from "./rules/test.ts";
import { score } from "./score.ts";

/** In the order of `/modroom help`. In Slack, a group's first command is what its bare name runs. */
export const COMMANDS: readonly Command[] = [
  score,
  repeats,
  ratio,
  explanation,
  modnote,
  ...QUEUE_COMMANDS,
  rulesShow,
  rulesSet,
  rulesTest,
  ...CONFIG_COMMANDS,
  ...INSIGHT_COMMANDS,
  help,
  status,
  modroomPause,
  modroomResume,
];
