import { rehearsalButton } from "../src/ops/rehearsal/click.ts";
import type { ButtonHandler, Command } from "../src/pipeline/feature.ts";
import { configReset, configSet } from "./config/change.ts";
import { configEdit, editButton, reopenEditButton } from "./config/edit.ts";
import { configExport } from "./config/export.ts";
import { configHistory, historyEntryButton, historyPageButton } from "./config/history.ts";
import { configImport, pasteButton } from "./config/import.ts";
import { previewButtons } from "./config/import-preview.ts";
import { configShow, showPageButton } from "./config/show.ts";
import { configTry } from "./config/try.ts";
import { configUnwatch, configWatch } from "./config/watch.ts";
import { explanation } from "./explanation.ts";
import { modmail } from "./modmail.ts";
import { modnote } from "./modnote.ts";
import { help, helpPageButton } from "./modroom/help.ts";
import { modroomPause, modroomResume } from "./modroom/pause.ts";
import { lacksButton, retryButton, status } from "./modroom/status.ts";
import { queue } from "./queue.ts";
import { ratio } from "./ratio.ts";
import { repeats } from "./repeats.ts";
import { rulesSaveButtons } from "./rules/save.ts";
import { rulesForm, rulesSet } from "./rules/set.ts";
import { rulesShow, rulesShowButtons } from "./rules/show.ts";
import { rulesTest, rulesTestPage } from "./rules/test.ts";
import { score } from "./score.ts";
import { stats } from "./stats.ts";
import { userButtons } from "./user/buttons.ts";
import { scoreButton, user } from "./user/user.ts";

/** In the order of `/modroom help`. In Slack, a group's first command is what its bare name runs. */
export const COMMANDS: readonly Command[] = [
  user,
  score,
  repeats,
  ratio,
  explanation,
  modnote,
  queue,
  modmail,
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

/** The buttons and dialogs that belong to one command's replies. */
export const COMMAND_BUTTONS: readonly ButtonHandler[] = [
  scoreButton,
  ...userButtons,
  rulesForm,
  ...rulesSaveButtons,
  rulesTestPage,
  ...rulesShowButtons,
  showPageButton,
  editButton,
  reopenEditButton,
  historyPageButton,
  historyEntryButton,
  pasteButton,
  ...previewButtons,
  helpPageButton,
  retryButton,
  lacksButton,
  rehearsalButton,
];
