import { styleText } from "node:util";
import type { ChatSandbox, ShownMessage } from "../chat-driver.ts";
import { type Scene, type Stage, waitFor } from "./stage.ts";

const WIDTH = 84;
const PLATFORMS = { discord: "Discord", slack: "Slack" };

/** Tells each scene once, from start to end. */
export async function tellStory({ discord }: Stage, scenes: Scene[]): Promise<void> {
  for (const scene of scenes) {
    const { caption, item } = scene.start(0);
    narrate(caption);
    await scene.playOut(item);
  }
  narrate("And how is Modroom itself doing?");
  await showReply(discord, "/modroom status");
  narrate("That is the demo. README.md says how to connect the real services.");
}

export function narrate(text: string): void {
  console.log(
    `\n${wrap(text, WIDTH)
      .map((line) => styleText("bold", line))
      .join("\n")}`,
  );
}

/** Draws what a chat shows for the payload that the service sent it. */
export function drawMessage(
  caption: string,
  { text, rows = [], pictures = [] }: Pick<ShownMessage, "text"> & Partial<ShownMessage>,
): void {
  const lines = text.split("\n").flatMap((line) => wrap(line, WIDTH - 4));
  lines.push(...pictures.map(() => styleText("dim", "(the picture)")));
  lines.push(...rows.map((row) => styleText("cyan", row.map((label) => `[ ${label} ]`).join(" "))));
  console.log([`  ┌─ ${styleText("dim", caption)}`, ...lines.map((line) => `  │ ${line}`), "  └─"].join("\n"));
}

/** Waits until the channel holds a card with all the given texts, and prints it. */
export async function showCard(chat: ChatSandbox, ...texts: string[]): Promise<ShownMessage> {
  const card = await waitFor(`a card with ${texts.join(", ")}`, () =>
    chat.messages().find(({ text }) => texts.every((wanted) => text.includes(wanted))),
  );
  drawMessage(`${PLATFORMS[chat.platform]}, mod channel${card.edits > 0 ? " (edited)" : ""}`, card);
  return card;
}

export async function showReply(chat: ChatSandbox, line: string): Promise<void> {
  drawMessage(`${PLATFORMS[chat.platform]}, private reply to ${line}`, await (await chat.command(line)).reply());
}

function wrap(text: string, width: number): string[] {
  return text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S{${width}}`, "gu")) ?? [];
}
