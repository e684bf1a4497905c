import { randomBytes } from "node:crypto";
import type { SandboxRequest, SandboxResponse } from "../loopback.ts";
import { nextSnowflake } from "./snowflake.ts";

export const UPLOAD_LIMIT = 10 * 1024 * 1024;

/** Holds the files that people attach, at signed addresses that need no token. */
export class Cdn {
  readonly #files = new Map<string, Uint8Array>();

  /** Returns the attachment as Discord describes it. */
  upload(
    { name, bytes }: { name: string; bytes: Uint8Array },
    origin: string,
  ): { id: string } & Record<string, unknown> {
    if (bytes.length > UPLOAD_LIMIT) throw new Error("Discord does not take a file of that size");
    const id = nextSnowflake();
    const address = `/ephemeral-attachments/${id}/${encodeURIComponent(name)}?hm=${randomBytes(8).toString("hex")}`;
    this.#files.set(address, bytes);
    return {
      id,
      filename: name,
      size: bytes.length,
      url: origin + address,
      proxy_url: origin + address,
      ephemeral: true,
    };
  }

  serve({ path, query }: SandboxRequest): SandboxResponse | undefined {
    if (!path.startsWith("/ephemeral-attachments/")) return undefined;
    const body = this.#files.get(`${path}?${query}`);
    return body ? { status: 200, body } : { status: 404, body: "This content is no longer available." };
  }
}
