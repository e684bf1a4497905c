import { pipeline, type Transform } from "node:stream";
import zlib from "node:zlib";
import { ArchiveError, cutShort, damaged } from "./archive-error.ts";
import { ByteReader } from "./byte-reader.ts";
import { startsZstd, zstdFrames } from "./zstd-frames.ts";

const CHUNK_BYTES = 65_536;
/** Pushshift's dumps were packed with a window of 2 GB, which a decoder refuses unless it is told. */
const LONGEST_WINDOW_LOG = 31;

const GZIP = "\x1f\x8b";
const TELLING_BYTES = 262;
const OTHER_FORMATS: [name: string, offset: number, mark: string][] = [
  ["zip", 0, "PK\x03\x04"],
  ["bzip2", 0, "BZh"],
  ["xz", 0, "\xfd7zXZ"],
  ["7z", 0, "7z\xbc\xaf"],
  ["tar", 257, "ustar"],
];

/** A file's content, whether plain, gzip or zstd. Its first bytes tell which, since names are often wrong. */
export async function* unpack(file: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const content = new ByteReader(decompress(new ByteReader(file)));
  const start = (await content.peek(TELLING_BYTES)).toString("latin1");
  const other = OTHER_FORMATS.find(([, offset, mark]) => start.startsWith(mark, offset) && !start.startsWith("{"));
  if (other) throw new ArchiveError(`It is a ${other[0]} file. Unpack it first: only gzip and zstd are read directly.`);
  yield* content.rest();
}

async function* decompress(reader: ByteReader): AsyncGenerator<Buffer> {
  const start = await reader.peek(4);
  if (start.toString("latin1").startsWith(GZIP)) {
    yield* through(reader.rest(), zlib.createGunzip({ chunkSize: CHUNK_BYTES }), "gzip");
  } else if (startsZstd(start)) {
    if (!zlib.createZstdDecompress) throw new ArchiveError("Reading zstd takes Node 22.15 or later. Unpack it first.");
    const options = { chunkSize: CHUNK_BYTES, params: { [zlib.constants.ZSTD_d_windowLogMax]: LONGEST_WINDOW_LOG } };
    for await (const frame of zstdFrames(reader)) yield* through(frame, zlib.createZstdDecompress(options), "zstd");
  } else yield* reader.rest();
}

async function* through(packed: AsyncIterable<Buffer>, decoder: Transform, format: string): AsyncGenerator<Buffer> {
  try {
    yield* pipeline(packed, decoder, () => {});
  } catch (error) {
    const { code = "", message } = error as NodeJS.ErrnoException;
    if (code === "Z_BUF_ERROR") throw cutShort(`its ${format} data`);
    throw /^Z(STD)?_/.test(code) ? damaged(`${format}: ${message}`) : error;
  }
}
