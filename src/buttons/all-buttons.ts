import type { ButtonHandler } from "../chat/command.ts";
import { modnoteButton, scoreButton } from "./author-buttons.ts";
import { campaignButtons } from "./campaign-buttons.ts";
import { decisionButtons } from "./decision-buttons.ts";
import { extendButton } from "./extend-button.ts";

export const BUTTONS: readonly ButtonHandler[] = [
  ...decisionButtons,
  modnoteButton,
  scoreButton,
  extendButton,
  ...campaignButtons,
];
