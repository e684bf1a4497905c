import { echo, InputError } from "../../input/input-error.ts";
import type { AttachedFile } from "../command.ts";

const CDN_ORIGINS = ["https://cdn.discordapp.com", "https://media.discordapp.net"];
const TIMEOUT_MS = 20_000;

/** Fetches a command's attachment, from Discord and nowhere else. */
export async function downloadAttachment(
  { name, url, size }: { name: string; url: string; size: number },
  maxBytes: number,
  apiUrl: string,
): Promise<AttachedFile> {
  const refusal = (cause: string): InputError => new InputError(`${echo(name)} ${cause}. Nothing was changed.`);
  const tooLarge = refusal(`is too large: the limit is ${Math.floor(maxBytes / 1000)} kB`);
  if (size > maxBytes) throw tooLarge;
  if (![...CDN_ORIGINS, new URL(apiUrl).origin].includes(URL.parse(url)?.origin ?? "")) {
    throw refusal("is not stored at Discord, so Modroom does not fetch it");
  }
  try {
    const response = await fetch(url, { redirect: "error", signal: AbortSignal.timeout(TIMEOUT_MS) });
    if (!response.ok) {
      await response.body?.cancel();
      throw refusal(`could not be fetched: Discord answered ${response.status}`);
    }
    const chunks: Uint8Array[] = [];
    let received = 0;
    for await (const chunk of response.body ?? []) {
      received += chunk.length;
      if (received > maxBytes) throw tooLarge;
      chunks.push(chunk);
    }
    return { name, bytes: Buffer.concat(chunks) };
  } catch (error) {
    throw error instanceof InputError ? error : refusal("could not be fetched: Discord did not send all of it in time");
  }
}
