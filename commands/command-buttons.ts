import type { ButtonHandler } from "../src/chat/command.ts";
import { editButton, reopenEditButton } from "./config/edit.ts";
import { historyEntryButton, historyPageButton } from "./config/history.ts";
import { pasteButton } from "./config/import.ts";
import { previewButtons } from "./config/import-preview.ts";
import { showPageButton } from "./config/show.ts";
import { helpPageButton } from "./modroom/help.ts";
import { rulesForm } from "./rules/set.ts";
import { rulesShowButtons } from "./rules/show.ts";
import { rulesTestPage } from "./rules/test.ts";

/** The buttons and dialogs that belong to one command's replies. */
export const COMMAND_BUTTONS: readonly ButtonHandler[] = [
  rulesForm,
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
];
