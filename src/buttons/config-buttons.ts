import type { ButtonHandler } from "../chat/command.ts";

export const configButtons: readonly ButtonHandler[] = [];
