import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Readable } from "node:stream";
import { constants, gzipSync, zstdCompressSync } from "node:zlib";
import * as fc from "fast-check";
import { expect, test } from "vitest";
import { ArchiveError } from "../../src/ops/archive/archive-error.ts";
import { entryOf } from "../../src/ops/archive/entry.ts";
import { linesOf } from "../../src/ops/archive/lines.ts";
import { readArchive } from "../../src/ops/archive/read-archive.ts";
import { unpack } from "../../src/ops/archive/unpack.ts";
import { scratchFolder } from "../support/process.ts";

const LONGEST = 60;
const SKIPPABLE_FRAME = Buffer.from([0x53, 0x2a, 0x4d, 0x18, 2, 0, 0, 0, 7, 7]);
const PACKERS = {
  plain: (bytes) => bytes,
  gzip: gzipSync,
  zstd: zstdCompressSync,
  "zstd with a checksum and no size": (bytes) =>
    zstdCompressSync(bytes, { params: { [constants.ZSTD_c_checksumFlag]: 1, [constants.ZSTD_c_contentSizeFlag]: 0 } }),
  pzstd: (bytes) => Buffer.concat([SKIPPABLE_FRAME, zstdCompressSync(bytes)]),
};

function cutUp(bytes, places) {
  const ends = [...places.map((place) => place % (bytes.length + 1)).sort((a, b) => a - b), bytes.length];
  return ends.map((end, at) => bytes.subarray(ends[at - 1] ?? 0, end));
}

const read = async (chunks, longest = LONGEST) =>
  (await Array.fromAsync(linesOf(unpack(Readable.from(chunks)), longest))).flat();
const places = fc.array(fc.nat(), { maxLength: 5 });
const line = fc.oneof(
  fc.constant(""),
  fc.string({ unit: "binary", maxLength: 40 }).map((body) => JSON.stringify({ body: `${body}\u2028` })),
);

test("lines come out as they went in, however a file is packed, joined and cut into chunks", async () => {
  const file = fc.record({
    lines: fc.array(line, { maxLength: 12 }),
    packer: fc.constantFrom(...Object.keys(PACKERS)),
    ending: fc.constantFrom("\n", "\r\n"),
    encoding: fc.constantFrom("utf8", "utf16le"),
    marked: fc.boolean(),
    members: places,
    chunks: places,
  });
  await fc.assert(
    fc.asyncProperty(file, async ({ lines, packer, ending, encoding, marked, members, chunks }) => {
      const text = (marked ? "\ufeff" : "") + lines.map((one) => one + ending).join("");
      const packed = Buffer.concat(cutUp(Buffer.from(text, encoding), members).map((part) => PACKERS[packer](part)));
      const expected = lines.flatMap((one, at) =>
        one ? { number: at + 1, text: one.length + ending.length - 1 > LONGEST ? undefined : one } : [],
      );
      expect(await read(cutUp(packed, chunks))).toEqual(expected);
    }),
  );
});

test("a packed file that ends within a member or frame is always refused", async () => {
  const packer = fc.constantFrom("gzip", "zstd", "zstd with a checksum and no size");
  await fc.assert(
    fc.asyncProperty(packer, fc.array(line), fc.nat(), places, async (name, lines, place, chunks) => {
      const whole = PACKERS[name](Buffer.from(`${lines.join("\n")}\n`));
      const cut = Buffer.concat([whole, whole.subarray(0, 2 + (place % (whole.length - 2)))]);
      const failure = await read(cutUp(cut, chunks)).catch((error) => error);
      expect(failure).toBeInstanceOf(ArchiveError);
      expect(failure.message).toContain("cut short");
    }),
  );
});

test("zstd blocks of one repeated byte, and frames of many blocks, are followed to their end", async () => {
  const text = "a".repeat(500_000);
  const frame = zstdCompressSync(`${text}\n`);
  expect((await read([Buffer.concat([frame, frame])], 1e6)).map((one) => one.text === text)).toEqual([true, true]);
});

const COMMENT = { id: "c1", subreddit: "Plants", author: "ann", created_utc: 1_500_000_000, body: "Hello" };
const POST = { id: "p1", subreddit: "Plants", author: "ann", created_utc: 1_500_000_000, title: "Hello" };
const entry = (fields) => entryOf(JSON.stringify(fields));

test("no value in any field makes the reader throw, or gives Postgres what it cannot store", async () => {
  const keys = [...Object.keys({ ...COMMENT, ...POST }), "name", "kind", "data", "permalink", "link_id", "parent_id"];
  const more = ["url", "selftext", "banned_by", "banned_at_utc", "approved_by", "_meta", "link_karma", "score"];
  const value = fc.oneof(fc.jsonValue(), fc.constantFrom("\0", "\ud800", "t1_x", "//[", { toString: 1 }, 1e30));
  const changes = fc.dictionary(fc.constantFrom(...keys, ...more), value, { maxKeys: 3 });
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(COMMENT, POST), changes, async (base, changed) => {
      const result = entry({ ...base, ...changed });
      expect(JSON.stringify(result)).not.toMatch(/(?<!\\)\\u(0000|d[89a-f])/);
      if (result.item) expect(result.item.permalink).toMatch(/^https:\/\/www\.reddit\.com\//);
    }),
    { numRuns: 2000 },
  );
});

test("lines are read as Pushshift and Arctic Shift wrote them", () => {
  const old = { ...COMMENT, created_utc: "1500000000", link_id: "t3_p1", parent_id: 1296, body: "&gt; a &amp;amp; b" };
  expect(entry(old).item).toMatchObject({
    id: "t1_c1",
    createdAt: new Date("2017-07-14T02:40:00Z"),
    parentId: "t1_100",
    body: "> a &amp; b",
    permalink: "https://www.reddit.com/r/Plants/comments/p1/_/c1",
  });
  expect(entry({ ...COMMENT, body: "> a &amp; b" }).item.body).toBe("> a &amp; b");
  expect(entry({ ...POST, url: "https://a.example/?x=1&amp;y=2" }).item.url).toBe("https://a.example/?x=1&y=2");
  expect(entry({ ...POST, url: "https://www.reddit.com/r/Plants/comments/p1/hello/" }).item.url).toBeNull();
  expect(entry({ ...COMMENT, author: "[deleted]", body: "[deleted]" }).item.deleted).toBe(true);
  expect(entry({ ...POST, removed_by_category: "deleted" }).item.deleted).toBe(false);
  expect(entry({ name: "t1_fan", created_utc: 1.5, link_karma: 1, comment_karma: 2 }).account.totalKarma).toBe(3);
  expect(entry({ kind: "t2", data: { name: "gone", is_suspended: true } }).account).toBe("suspended");
  expect(entry({ ...COMMENT, created_utc: undefined })).toEqual({ unreadable: "it has no created_utc" });
  expect(entry({ kind: "t5", data: {} })).toEqual({ unreadable: "it is no post, comment or account" });
});

test.each([
  [{ banned_by: "mod_one" }, "removed by a person"],
  [{ removed: true }, "removed by a person"],
  [{ removed_by_category: "moderator" }, "removed by a person"],
  [{ author: "[deleted]", body: "[removed]" }, "removed by a person"],
  [{ _meta: { was_deleted_later: true, removal_type: "removed" } }, "removed by a person"],
  [{ banned_by: true, removed: true }, "removed"],
  [{ banned_by: "AutoModerator", removed_by_category: "moderator" }, "removed"],
  [{ removed_by_category: "reddit", body: "[removed]" }, "removed"],
  [{ removed_by_category: "automod_filtered" }, "removed"],
  [{ removed_by_category: "anti_evil_ops" }, "removed"],
  [{ banned_by: "Anti-Evil Operations" }, "removed"],
  [{ _meta: { was_deleted_later: true, removal_type: "removed by reddit" } }, "removed"],
  [{ banned_by: "", banned_at_utc: 0, approved_at_utc: 0 }, undefined],
  [{ approved_by: "mod_one" }, "approved by a person"],
  [{ _meta: { was_deleted_later: true, removal_type: "deleted" } }, undefined],
  [{ removed_by_category: "moderator", _meta: { was_initially_deleted: true, removal_type: "moderator" } }, undefined],
])("an item with %j was %s", (fields, expected) => {
  const { item, verdict } = entry({ ...COMMENT, ...fields });
  expect(verdict && `${verdict.outcome}${verdict.actor.kind === "reddit" ? " by a person" : ""}`).toBe(expected);
  expect([item.removedBy, item.approvedBy]).toEqual([null, null]);
});

const LINE = JSON.stringify(COMMENT);

test.each([
  ["a list with an item on each line", `[\n${LINE},\n${LINE}\n]\n`, "It is one JSON list."],
  ["a list on one line", `[${LINE},${LINE}]`, "It is one JSON list."],
  ["indented objects", JSON.stringify(COMMENT, null, 2), "It is JSON spread over many lines."],
  ["a file that ends just after a brace", `${LINE}\n{`, "It is cut short"],
  ["a file with spaces that ends within a line", `${LINE}\n{ "id": "c`, "It is cut short"],
  ["an empty file", "", "It is empty."],
])("%s is refused with the cause", async (_, content, cause) => {
  const path = join(scratchFolder(), "archive");
  writeFileSync(path, content);
  await expect(Array.fromAsync(readArchive(path, { onBytes() {}, onUnreadable() {} }))).rejects.toThrow(cause);
});
