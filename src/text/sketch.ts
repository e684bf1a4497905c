import { hashOf, scramble } from "./fingerprint.ts";

/** Enough of a text to estimate how much of it another has, and too little to read it back. */
export interface Sketch {
  /** One byte of each MinHash. They are stored, so the hashing must not change. */
  bytes: Uint8Array;
  /** How many different pieces the text has. */
  size: number;
}

const BYTES = 128;
const PIECE = 5;
const BY_CHANCE = 1 / 256;

export function sketchOf(comparable: string): Sketch {
  const padded = ` ${comparable} `;
  const pieces = new Set<number>();
  for (let at = 0; at + PIECE <= padded.length; at++) pieces.add(hashOf(padded.slice(at, at + PIECE)));
  const bytes = Uint8Array.from({ length: BYTES }, (_, shuffle) => {
    const salt = scramble(shuffle + 1);
    let least = Number.POSITIVE_INFINITY;
    for (const piece of pieces) least = Math.min(least, scramble(piece ^ salt));
    return least;
  });
  return { bytes, size: pieces.size };
}

/** The estimated share of all their pieces that both have, and of each one's that the other has. */
export function overlapOf(a: Sketch, b: Sketch): { ofBoth: number; ofShorter: number; ofLonger: number } {
  if (a.size === 0 || b.size === 0) return { ofBoth: 0, ofShorter: 0, ofLonger: 0 };
  const agreeing = a.bytes.filter((byte, at) => byte === b.bytes[at]).length / BYTES;
  const ofBoth = Math.max(0, (agreeing - BY_CHANCE) / (1 - BY_CHANCE));
  const shared = (ofBoth * (a.size + b.size)) / (1 + ofBoth);
  return { ofBoth, ofShorter: shared / Math.min(a.size, b.size), ofLonger: shared / Math.max(a.size, b.size) };
}
