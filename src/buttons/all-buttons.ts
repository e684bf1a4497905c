import { rulesForm } from "../../commands/rules/set.ts";
import { rulesShowButtons } from "../../commands/rules/show.ts";
import { rulesTestPage } from "../../commands/rules/test.ts";
import type { ButtonHandler } from "../chat/command.ts";
import { modnoteButton, scoreButton } from "./author-buttons.ts";
import { campaignButtons } from "./campaign-buttons.ts";
import { configButtons } from "./config-buttons.ts";
import { decisionButtons } from "./decision-buttons.ts";
import { extendButton } from "./extend-button.ts";
import { moreButtons } from "./more/menu.ts";
import { queueButtons } from "./queue-buttons.ts";
import { retryButton } from "./retry-button.ts";

export const BUTTONS: readonly ButtonHandler[] = [
  ...decisionButtons,
  modnoteButton,
  scoreButton,
  extendButton,
  ...moreButtons,
  retryButton,
  ...campaignButtons,
  rulesForm,
  rulesTestPage,
  ...rulesShowButtons,
  ...configButtons,
  ...queueButtons,
];
