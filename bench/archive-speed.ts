import { spawn } from "node:child_process";
import { once } from "node:events";
import { createWriteStream } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { Prose } from "./prose.ts";
import { LAUNCHER } from "./try-command.ts";

const START = 1_700_000_000;
/** About 10,000 items a day. */
const SECONDS_APART = 9;
const ITEMS_PER_POST = 20;
const ITEMS_PER_AUTHOR = 5;
const PRINT_PEAK = 'process.on("exit", () => console.error("peak", process.resourceUsage().maxRSS))';

/** `modroom try` on a generated archive of each size given, from its start to its exit. */
export async function archiveSpeed(sizes: string[]): Promise<void> {
  for (const size of sizes.length > 0 ? sizes.map((typed) => Number(typed.replace(/[,_]/g, ""))) : [100_000]) {
    if (!Number.isInteger(size) || size < 1) throw new Error("A size is a number of lines, such as 100000");
    const folder = await mkdtemp(join(tmpdir(), "modroom-bench-"));
    try {
      const archive = join(folder, "archive.jsonl.gz");
      await pipeline(generated(size), createGzip({ level: 1 }), createWriteStream(archive));
      const startedAt = performance.now();
      const child = spawn(process.execPath, [`--import=data:text/javascript,${PRINT_PEAK}`, LAUNCHER, "try", archive]);
      const [report, errors, [code]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]);
      const seconds = (performance.now() - startedAt) / 1000;
      if (code !== 0) throw new Error(errors);
      const peakMb = Math.round(Number(/^peak (\d+)/m.exec(errors)?.[1]) / 1024);
      console.log(
        `${size} lines in ${seconds.toFixed(1)} s: ${Math.round(size / seconds)} a second, peak memory ${peakMb} MB without Postgres`,
      );
      console.log(report.slice(0, report.indexOf("\n\nExamples")).replace(/^/gm, "  "));
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  }
}

/**
 * One subreddit, out of order. A few authors write much and most write little. Of 100 items, 4 are removed: 2 at random,
 * 1 by a regular troublemaker, and 1 advert, which comes in waves from one or several accounts.
 */
function* generated(size: number): Generator<string> {
  const prose = new Prose();
  const authors = Math.ceil(size / ITEMS_PER_AUTHOR);
  let advert = "";
  let advertisers = 1;
  for (let line = 0; line < size; line++) {
    const place = line % 2 === 0 ? line / 2 : size - (line + 1) / 2;
    if (line % 1000 === 0) {
      advert = `${prose.text(120)} https://${prose.word()}.example/${prose.word()}`;
      advertisers = 1 + prose.below(4);
    }
    const lot = prose.below(100);
    const author =
      lot === 0
        ? `seller_${Math.floor(line / 1000)}_${prose.below(advertisers)}`
        : lot === 1
          ? `rude_${prose.below(Math.ceil(size / 1000))}`
          : `user_${Math.floor(authors * (prose.below(1e6) / 1e6) ** 3)}`;
    const created_utc = START + place * SECONDS_APART;
    const link = prose.below(20) === 0 ? ` https://${prose.word()}.example/${prose.word()}` : "";
    const words = lot === 0 ? `${advert} ${prose.word()}` : prose.text().slice(0, 10_000) + link;
    const post = `t3_${(place - (place % ITEMS_PER_POST)).toString(36)}`;
    const votes = { num_comments: prose.below(40), upvote_ratio: 0.6 + prose.below(41) / 100 };
    const own =
      place % ITEMS_PER_POST === 0
        ? { title: prose.text(30 + prose.below(60)), selftext: words, is_self: true, ...votes }
        : { body: words, link_id: post, parent_id: post };
    const removal = lot < 4 && { banned_by: "a_moderator", banned_at_utc: created_utc + prose.below(3600) };
    const common = { id: place.toString(36), subreddit: "bench", author, created_utc, score: prose.below(60) };
    yield `${JSON.stringify({ ...common, ...own, ...removal })}\n`;
  }
}
