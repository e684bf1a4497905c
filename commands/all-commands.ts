import type { Command } from "../src/chat/command.ts";
import { CONFIG_COMMANDS } from "./config/all.ts";
import { explanation } from "./explanation.ts";
import { INSIGHT_COMMANDS } from "./insight-commands.ts";
import { modnote } from "./modnote.ts";
import { help } from "./modroom/help.ts";
import { status } from "./modroom/status.ts";
import { QUEUE_COMMANDS } from "./queue.ts";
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
  ...QUEUE_COMMANDS,
  ...CONFIG_COMMANDS,
  ...INSIGHT_COMMANDS,
  help,
  status,
];
