import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import type { Flag } from "../src/ops/archive/flags.ts";
import { flagsIn, tryArchive } from "./try-command.ts";

interface Line {
  name: string;
  author: string;
  title?: string;
  body?: string;
  removed?: boolean;
  upvote_ratio?: number | null;
}

const MEASURES: Record<string, (archive: string, folder: string) => Promise<void>> = {
  profiles,
  "labelled-spam": labelledSpam,
  listings,
};

/** The checks at their default settings on real text, through `modroom try`. Arguments choose among the archives. */
export async function archives(chosen: string[]): Promise<void> {
  if (!process.env.MODROOM_CORPUS) return console.log("Skipped: MODROOM_CORPUS names no folder with archives/.");
  const folder = join(process.env.MODROOM_CORPUS, "archives");
  for (const name of chosen.length > 0 ? chosen : Object.keys(MEASURES)) {
    const measure = MEASURES[name];
    if (!measure) throw new Error(`There is no archive "${name}". Choose from: ${Object.keys(MEASURES).join(", ")}`);
    await measure(join(folder, `${name}.jsonl.gz`), folder);
  }
}

async function profiles(archive: string, folder: string): Promise<void> {
  const lines = linesOf(archive);
  const labels: Record<string, string[]> = JSON.parse(readFileSync(join(folder, "profiles-labels.json"), "utf8"));
  const repeats = (await flagsIn(archive)).filter(({ check }) => check === "repeats");
  const latest = new Map(repeats.map(({ item }) => [lines.get(item)?.author, lines.get(item)]));
  const byLabel = Object.entries(labels).map(
    ([label, authors]) => `${label} ${authors.filter((author) => latest.has(author)).length} of ${authors.length}`,
  );
  const labelled = new Set(Object.values(labels).flat());
  const unlabelled = [...latest].filter(([author]) => !labelled.has(author ?? ""));
  console.log(`profiles, authors with a repeat card: ${byLabel.join(", ")}, new ${unlabelled.length}`);
  for (const [author, line] of unlabelled) console.log(`  new: ${author} ${quote(line)}`);
  for (const author of labels.wanted ?? []) if (!latest.has(author)) console.log(`  lost: ${author}`);
}

async function labelledSpam(archive: string): Promise<void> {
  const lines = linesOf(archive);
  const spam = [...lines.values()].filter(({ removed }) => removed).length;
  const flags = await flagsIn(archive);
  const figures = (some: Flag[]): string => {
    const items = new Set(some.map(({ item }) => item));
    const right = [...items].filter((item) => lines.get(item)?.removed).length;
    const precision = `precision ${percent(right, items.size)} (${right} of ${items.size})`;
    return `${right} of ${spam} spam comments flagged (${percent(right, spam)}), ${precision}`;
  };
  const withoutScore = flags.filter(({ check }) => check !== "score");
  console.log(`labelled-spam, without the score: ${figures(withoutScore)}`);
  for (const name of new Set(flags.map(({ check }) => check)))
    console.log(`  ${name}: ${figures(flags.filter(({ check }) => check === name))}`);
  for (const { item, check } of withoutScore)
    if (!lines.get(item)?.removed) console.log(`  not spam: ${check} ${quote(lines.get(item))}`);
}

async function listings(archive: string): Promise<void> {
  const lines = linesOf(archive);
  // Only the report counts cards, and only the lines name every copy.
  const [report, flags] = await Promise.all([tryArchive(archive), flagsIn(archive)]);
  const [, cards] = /^campaign +\S+ +([\d,]+)/m.exec(report) ?? [];
  const copies = flags.flatMap(({ item, check }) => (check === "campaign" ? quote(lines.get(item), 50) : []));
  console.log(`listings: ${cards} campaign cards, with ${copies.length} copies. They begin:`);
  for (const start of new Set(copies)) console.log(`  ${copies.filter((one) => one === start).length} × ${start}`);
  await pileOnsWithoutShares(lines, flags);
}

/** The same items as the connector would give them. */
async function pileOnsWithoutShares(lines: Map<string, Line>, withShares: Flag[]): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "modroom-bench-"));
  const archive = join(folder, "without-shares.jsonl");
  writeFileSync(
    archive,
    [...lines.values()].map((line) => JSON.stringify({ ...line, upvote_ratio: undefined })).join("\n"),
  );
  const withoutShares = await flagsIn(archive).finally(() => rmSync(folder, { recursive: true }));
  const [before = [], after = []] = [withShares, withoutShares].map((flags) =>
    flags.flatMap(({ item, check }) => (check === "ratio" ? item : [])),
  );
  const comparable = after.filter((item) => typeof lines.get(item)?.upvote_ratio === "number");
  const agreed = comparable.filter((item) => before.includes(item)).length;
  console.log(`listings, ratio cards: ${before.length} with upvote shares, ${after.length} without`);
  console.log(`  ${comparable.length} of those had a share, and with it ${agreed} get a card too`);
}

function linesOf(archive: string): Map<string, Line> {
  const lines = gunzipSync(readFileSync(archive)).toString().trim().split("\n");
  const things = lines.map((line) => JSON.parse(line)).map((thing): Line => thing.data ?? thing);
  return new Map(things.map((thing) => [thing.name, thing]));
}

function quote(line: Line | undefined, length = 120): string {
  return JSON.stringify((line?.body ?? line?.title ?? "").replace(/[\s\p{Cc}]+/gu, " ").slice(0, length));
}

function percent(part: number, whole: number): string {
  return whole === 0 ? "-" : `${((100 * part) / whole).toFixed(1)}%`;
}
