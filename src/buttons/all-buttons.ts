import type { ButtonHandler } from "../chat/command.ts";
import { modnoteButton, scoreButton } from "./author-buttons.ts";
import { campaignButtons } from "./campaign-buttons.ts";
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
  ...queueButtons,
];
