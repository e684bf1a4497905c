import type { ShownMessage } from "../chat-driver.ts";
import type { Block, Button, RichTextSpan, TextObject } from "./block-schema.ts";
import { decodeEntities, drawMention, drawMrkdwn, type Effects, readableTime } from "./mrkdwn.ts";

interface Metadata {
  event_type: string;
  event_payload: Record<string, unknown>;
}

/** A message as it stood after one send or update. */
export interface Revision {
  payload: Record<string, unknown>;
  text: string;
  blocks: Block[];
  metadata: Metadata | undefined;
  isMrkdwn: boolean;
  parsesNames: boolean;
}

export function buttonsOf(blocks: Block[]): (Button & { block_id: string; label: string })[] {
  return blocks.flatMap((block) => {
    const accessory = block.type === "section" && block.accessory ? [block.accessory] : [];
    const buttons = block.type === "actions" ? block.elements : accessory;
    return buttons.map((button) => ({ ...button, block_id: block.block_id, label: decodeEntities(button.text.text) }));
  });
}

export function viewMessage(id: string, revision: Revision, edits: number): ShownMessage {
  const { payload, text, blocks, isMrkdwn, parsesNames } = revision;
  const effects: Effects = { links: [], pings: new Set() };
  // Beside blocks, the text appears only in notifications: it can ping, but nobody sees its links.
  const textEffects = blocks.length > 0 ? { ...effects, links: [] } : effects;
  const drawnText = isMrkdwn ? drawMrkdwn(text, textEffects, parsesNames) : decodeEntities(text);
  const drawnBlocks = drawBlocks(blocks, effects);
  const buttons = buttonsOf(blocks);
  return {
    id,
    payload: structuredClone(payload),
    text: blocks.length > 0 ? drawnBlocks : drawnText,
    notification: drawnText,
    links: [...effects.links, ...buttons.flatMap(({ label, url }) => (url ? [{ label, url }] : []))],
    buttons: buttons.filter(({ url }) => !url).map(({ label }) => label),
    rows: blocks
      .map((block) => buttonsOf([block]).flatMap(({ url, label }) => (url ? [] : label)))
      .filter((row) => row.length > 0),
    pictures: blocks.flatMap((block) =>
      block.type === "image" ? { url: block.image_url, description: decodeEntities(block.alt_text) } : [],
    ),
    files: [],
    pings: [...effects.pings],
    edits,
  };
}

export function drawBlocks(blocks: Block[], effects: Effects): string {
  return blocks.flatMap((block) => drawBlock(block, effects)).join("\n");
}

function drawBlock(block: Block, effects: Effects): string[] {
  const drawAll = (texts: (TextObject | undefined)[]): string[] =>
    texts.filter((text) => text !== undefined).map((text) => drawText(text, effects));
  switch (block.type) {
    case "section":
      return drawAll([block.text, ...(block.fields ?? [])]);
    case "header":
      return drawAll([block.text]);
    case "context":
      return [drawAll(block.elements).join(" ")];
    case "input":
      return drawAll([block.hint]);
    case "rich_text":
      return block.elements.map((part) => part.elements.map((span) => drawSpan(span, effects)).join(""));
    default:
      return [];
  }
}

function drawText(text: TextObject, effects: Effects): string {
  return text.type === "mrkdwn" ? drawMrkdwn(text.text, effects, !text.verbatim) : decodeEntities(text.text);
}

/** Rich text knows neither markup nor entities. */
function drawSpan(span: RichTextSpan, effects: Effects): string {
  switch (span.type) {
    case "text":
      return span.text;
    case "link":
      if (span.text) effects.links.push({ label: span.text, url: span.url });
      return span.text ?? span.url;
    case "user":
      return drawMention(span.user_id, effects);
    case "broadcast":
      return drawMention(span.range, effects);
    case "date":
      return readableTime(span.timestamp);
  }
}
