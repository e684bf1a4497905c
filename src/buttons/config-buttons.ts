import { editButton, reopenEditButton } from "../../commands/config/edit.ts";
import { historyEntryButton, historyPageButton } from "../../commands/config/history.ts";
import { pasteButton } from "../../commands/config/import.ts";
import { previewButtons } from "../../commands/config/import-preview.ts";
import { showPageButton } from "../../commands/config/show.ts";
import { helpPageButton } from "../../commands/modroom/help.ts";
import type { ButtonHandler } from "../chat/command.ts";

export const configButtons: readonly ButtonHandler[] = [
  showPageButton,
  editButton,
  reopenEditButton,
  historyPageButton,
  historyEntryButton,
  pasteButton,
  ...previewButtons,
  helpPageButton,
];
