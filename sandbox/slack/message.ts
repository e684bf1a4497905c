import { z } from "zod";
import type { LiveExchange, ShownMessage } from "../chat-driver.ts";
import type { PictureFaults } from "../picture-faults.ts";
import { messageBlocks } from "./block-schema.ts";
import { parseOr, SlackError, Violation } from "./errors.ts";
import { type Revision, viewMessage } from "./message-view.ts";
import { APP_ID, BOT_ID, bot, team } from "./workspace.ts";

/** Reported by users rather than documented. */
const BLOCKS_TEXT_LIMIT = 13_000;
const TEXT_LIMIT = 40_000;

export const flag = z.union([z.boolean(), z.stringbool()]);

const messageArguments = z.object({
  text: z.string().optional(),
  metadata: z.object({ event_type: z.string().min(1), event_payload: z.record(z.string(), z.unknown()) }).optional(),
  attachments: z.array(z.unknown()).max(0, "The sandbox does not model attachments").optional(),
  mrkdwn: flag.default(true),
  link_names: flag.default(false),
  parse: z.enum(["none", "full"]).optional(),
});

let latestMicros = 0;

export function nextTs(): string {
  latestMicros = Math.max(latestMicros + 1, Date.now() * 1000);
  return String(latestMicros).replace(/\d{6}$/, ".$&");
}

export class Message {
  readonly ts = nextTs();
  readonly channelId: string;
  readonly ephemeral: boolean;
  readonly revisions: Revision[] = [];
  /** The exchanges that count this message as a reply. */
  readonly answers = new Set<LiveExchange>();
  deleted = false;

  constructor(channelId: string, ephemeral: boolean) {
    this.channelId = channelId;
    this.ephemeral = ephemeral;
  }

  get isPublic(): boolean {
    return !this.ephemeral && !this.deleted;
  }

  /** Omitted blocks are removed; omitted text and metadata stay. */
  revise(payload: Record<string, unknown>, broken: PictureFaults): void {
    const previous = this.revisions.at(-1);
    const { text, metadata, mrkdwn, link_names, parse } = parseOr("invalid_arguments", messageArguments, payload);
    const blocks = parseOr("invalid_blocks", messageBlocks, payload.blocks ?? []);
    // As reported in slackapi/python-slack-sdk, number 1782. It also happens to a correct bot and a sound picture.
    const unfetched = blocks.findIndex((block) => block.type === "image" && broken.covers(block.image_url));
    if (unfetched >= 0)
      throw new SlackError("invalid_blocks", [
        `downloading image failed [json-pointer:/blocks/${unfetched}/image_url]`,
      ]);
    if (!text && blocks.length === 0) throw new Violation("no_text");
    if (text && text.length > TEXT_LIMIT) throw new Violation("msg_too_long");
    const revision: Revision = {
      payload,
      text: text ?? previous?.text ?? "",
      blocks,
      metadata: metadata && !metadata.event_type.includes(".") ? metadata : previous?.metadata,
      isMrkdwn: mrkdwn,
      parsesNames: link_names || parse === "full",
    };
    if (blocks.length > 0 && viewMessage(this.ts, revision, 0).text.length > BLOCKS_TEXT_LIMIT) {
      throw new Violation("msg_blocks_too_long");
    }
    this.revisions.push(revision);
  }

  view(): ShownMessage {
    const latest = this.revisions.at(-1);
    if (!latest) throw new Error(`Message ${this.ts} was never written`);
    return viewMessage(this.ts, latest, this.revisions.length - 1);
  }

  toApi(withAllMetadata: boolean): object {
    const { text, blocks = [], metadata } = this.revisions.at(-1) ?? {};
    return {
      type: "message",
      ts: this.ts,
      user: bot.id,
      bot_id: BOT_ID,
      app_id: APP_ID,
      team: team.id,
      text,
      blocks: blocks.length > 0 ? blocks : undefined,
      metadata: metadata && (withAllMetadata ? metadata : { event_type: metadata.event_type }),
    };
  }
}
