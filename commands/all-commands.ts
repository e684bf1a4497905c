import type { Command } from "../src/chat/command.ts";
import { configReset, configSet } from "./config/change.ts";
import { configShow } from "./config/show.ts";
import { configUnwatch, configWatch } from "./config/watch.ts";
import { explanation } from "./explanation.ts";
import { modnote } from "./modnote.ts";
import { help } from "./modroom/help.ts";
import { status } from "./modroom/status.ts";
import { ratio } from "./ratio.ts";
import { repeats } from "./repeats.ts";
import { score } from "./score.ts";

/** In the order of `/modroom help`. In Slack, a group's first command is what its bare name runs. */
export const COMMANDS: readonly Command[] = [
  score,
  repeats,
  ratio,
  explanation,
  modnote,
  configShow,
  configSet,
  configReset,
  configWatch,
  configUnwatch,
  help,
  status,
];
