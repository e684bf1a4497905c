import { z } from "zod";
import type { LiveExchange, ShownMessage } from "../chat-driver.ts";
import type { PictureFaults } from "../picture-faults.ts";
import { parseForm, RefusedPicture, Violation } from "./errors.ts";
import { bot, userJson } from "./guild.ts";
import { type AllowedMentions, EPHEMERAL, LOADING, messageForm } from "./message-schema.ts";
import { type Revision, viewMessage } from "./message-view.ts";
import type { RequestBody } from "./request-body.ts";
import { nextSnowflake, timeOf } from "./snowflake.ts";

export type Sender = "bot" | "webhook";

export interface PictureTroubles {
  broken: PictureFaults;
  refused: PictureFaults;
}

const DEFAULT_MENTIONS: Record<Sender, AllowedMentions> = {
  bot: { parse: ["users", "roles", "everyone"], users: [], roles: [] },
  webhook: { parse: ["users"], users: [], roles: [] },
};

export class Message {
  readonly id = nextSnowflake();
  readonly channelId: string;
  readonly ephemeral: boolean;
  /** Empty while the message is a deferral's "thinking" placeholder. */
  readonly revisions: Revision[] = [];
  /** The exchanges that count this message as a reply. */
  readonly answers = new Set<LiveExchange>();
  deleted = false;

  constructor(channelId: string, ephemeral: boolean) {
    this.channelId = channelId;
    this.ephemeral = ephemeral;
  }

  get loading(): boolean {
    return this.revisions.length === 0;
  }

  get isPublic(): boolean {
    return !this.ephemeral && !this.deleted;
  }

  /** Omitted parts stay as they were, except `allowed_mentions`, which falls back to the default. */
  revise({ json, files }: RequestBody, sender: Sender, troubles: PictureTroubles, mentionsAnyRole = false): void {
    const previous = this.revisions.at(-1);
    const form = parseForm(messageForm, json);
    const { content = previous?.content, embeds = previous?.embeds, components = previous?.components } = form;
    const addresses = (embeds ?? []).map(({ image }) => image?.url);
    const refused = addresses.findIndex((address) => address && troubles.refused.covers(address));
    if (refused >= 0) throw new RefusedPicture(refused);
    const revision: Revision = {
      payload: parseForm(z.looseObject({}), json),
      content: content?.trim() ?? "",
      embeds: embeds ?? [],
      components: components ?? [],
      files: files.length > 0 ? files : (previous?.files ?? []),
      allowedMentions: form.allowed_mentions ?? DEFAULT_MENTIONS[sender],
      mentionsAnyRole,
      pictures: addresses.flatMap((address) => (address && !troubles.broken.covers(address) ? address : [])),
      at: new Date(),
    };
    if ([revision.content, revision.embeds, revision.components, revision.files].every((part) => !part.length)) {
      throw new Violation(400, 50006, "Cannot send an empty message");
    }
    this.revisions.push(revision);
  }

  view(): ShownMessage {
    const latest = this.revisions.at(-1);
    if (!latest) throw new Error(`Message ${this.id} is still loading`);
    return viewMessage(this.id, latest, this.revisions.length - 1);
  }

  toJSON(): object {
    const { content = "", embeds = [], components = [], files = [], at } = this.revisions.at(-1) ?? {};
    return {
      id: this.id,
      type: 0,
      channel_id: this.channelId,
      author: userJson(bot),
      content,
      embeds: embeds.map((embed) => ({ type: "rich", ...embed })),
      components,
      attachments: files.map((file) => ({ id: this.id, filename: file.name, size: Buffer.byteLength(file.content) })),
      flags: (this.ephemeral ? EPHEMERAL : 0) | (this.loading ? LOADING : 0),
      timestamp: timeOf(this.id),
      edited_timestamp: this.revisions.length > 1 ? at : null,
      mentions: [],
      mention_roles: [],
      mention_everyone: false,
      pinned: false,
      tts: false,
    };
  }
}
