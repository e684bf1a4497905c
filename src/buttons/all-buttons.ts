import type { ButtonHandler } from "../chat/command.ts";
import { modnoteButton, scoreButton } from "./author-buttons.ts";
import { campaignButtons } from "./campaign-buttons.ts";
import { configButtons } from "./config-buttons.ts";
import { decisionButtons } from "./decision-buttons.ts";
import { extendButton } from "./extend-button.ts";
import { queueButtons } from "./queue-buttons.ts";

export const BUTTONS: readonly ButtonHandler[] = [
  ...decisionButtons,
  modnoteButton,
  scoreButton,
  extendButton,
  ...campaignButtons,
  ...configButtons,
  ...queueButtons,
];
