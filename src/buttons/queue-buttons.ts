import type { ButtonHandler } from "../chat/command.ts";

export const queueButtons: readonly ButtonHandler[] = [];
