import { styleText } from "node:util";
import type { ShownMessage } from "../chat-driver.ts";

const WIDTH = 84;

export function narrate(text: string): void {
  console.log(
    `\n${wrap(text, WIDTH)
      .map((line) => styleText("bold", line))
      .join("\n")}`,
  );
}

/** Draws what a chat shows for the payload that the service sent it. */
export function drawMessage(caption: string, { text, buttons }: Pick<ShownMessage, "text" | "buttons">): void {
  const lines = text.split("\n").flatMap((line) => wrap(line, WIDTH - 4));
  if (buttons.length > 0) lines.push(styleText("cyan", buttons.map((label) => `[ ${label} ]`).join(" ")));
  console.log([`  ┌─ ${styleText("dim", caption)}`, ...lines.map((line) => `  │ ${line}`), "  └─"].join("\n"));
}

function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{${width}}`, "gu")) ?? [];
}
