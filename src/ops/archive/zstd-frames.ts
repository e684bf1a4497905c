import { cutShort, damaged } from "./archive-error.ts";
import type { ByteReader } from "./byte-reader.ts";

// Node's decoder stops in silence after a stream's first frame, so each frame gets its own. The layout is RFC 8878's.

const FRAME = 0xfd2fb528;
const SKIPPABLE = 0x184d2a5;
const SKIPPED_AT_ONCE = 65_536;
const REPEATED_BYTE = 1;

export function startsZstd(start: Buffer): boolean {
  return start.length >= 4 && (start.readUInt32LE() === FRAME || start.readUInt32LE() >>> 4 === SKIPPABLE);
}

/** Each frame must be read to its end before the next is asked for. */
export async function* zstdFrames(reader: ByteReader): AsyncGenerator<AsyncGenerator<Buffer>> {
  while ((await reader.peek(1)).length > 0) {
    const magic = await exactly(reader, 4);
    if (!startsZstd(magic)) throw damaged("something else follows its zstd data");
    if (magic.readUInt32LE() === FRAME) yield frame(reader, magic);
    else
      for (let left = (await exactly(reader, 4)).readUInt32LE(); left > 0; left -= SKIPPED_AT_ONCE)
        await exactly(reader, Math.min(left, SKIPPED_AT_ONCE));
  }
}

async function* frame(reader: ByteReader, magic: Buffer): AsyncGenerator<Buffer> {
  const descriptor = await exactly(reader, 1);
  const flags = descriptor.readUInt8();
  const singleSegment = (flags >> 5) & 1;
  const dictionaryBytes = (1 << (flags & 3)) >> 1;
  const sizeBytes = flags >> 6 === 0 ? singleSegment : 1 << (flags >> 6);
  const checksumBytes = flags & 4;
  yield Buffer.concat([magic, descriptor, await exactly(reader, 1 - singleSegment + dictionaryBytes + sizeBytes)]);
  for (let last = false; !last; ) {
    const header = await exactly(reader, 3);
    const block = header.readUIntLE(0, 3);
    last = (block & 1) === 1;
    const size = ((block >> 1) & 3) === REPEATED_BYTE ? 1 : block >> 3;
    yield Buffer.concat([header, await exactly(reader, size + (last ? checksumBytes : 0))]);
  }
}

async function exactly(reader: ByteReader, count: number): Promise<Buffer> {
  const bytes = await reader.take(count);
  if (bytes.length < count) throw cutShort("its zstd data");
  return bytes;
}
