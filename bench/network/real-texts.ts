import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { Prose } from "../prose.ts";

/** Shorter comments are alike in real life too. */
const KEPT_BELOW_WORDS = 8;
const LINK_OR_WORD = /https?:\/\/[^\s)\]]+|\b[a-z]{4,}\b/g;

/**
 * Real comments, with their lengths, markup, scripts and links. A run needs more than the archive has, so half of the
 * longer words are swapped and each link is made unique: otherwise each text's second use would be a campaign.
 * Undefined without MODROOM_CORPUS.
 */
export function realTexts(prose: Prose): (() => string) | undefined {
  if (!process.env.MODROOM_CORPUS) return undefined;
  const archive = gunzipSync(readFileSync(join(process.env.MODROOM_CORPUS, "archives", "profiles.jsonl.gz")));
  const lines = archive.toString().trim().split("\n");
  const bodies = lines.map((line) => String(JSON.parse(line).body));
  let links = 0;
  const vary = (part: string): string => {
    if (part.includes("://")) return `${part}${links++}`;
    return prose.below(2) === 0 ? prose.word() : part;
  };
  return () => {
    const body = bodies[prose.below(bodies.length)] ?? "";
    return body.split(/\s+/).length < KEPT_BELOW_WORDS && !body.includes("://")
      ? body
      : body.replace(LINK_OR_WORD, vary);
  };
}
