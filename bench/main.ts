import { cpus } from "node:os";
import { archiveSpeed } from "./archive-speed.ts";
import { archives } from "./archives.ts";
import { campaigns } from "./campaigns.ts";
import { config } from "./config.ts";
import { connector } from "./connector.ts";
import { deadlines } from "./deadlines.ts";
import { disguises } from "./disguises.ts";
import { insights } from "./insights.ts";
import { latency } from "./latency.ts";
import { coldStart } from "./network/cold-start.ts";
import { busy, calm } from "./network/steady-load.ts";
import { throughput } from "./network/throughput.ts";
import { queue } from "./queue.ts";
import { ratio } from "./ratio.ts";
import { rules } from "./rules.ts";
import { sameness } from "./sameness.ts";
import { youngPosts } from "./young-posts.ts";

const BENCHMARKS: Record<string, (args: string[]) => Promise<void>> = {
  calm,
  busy,
  "cold-start": coldStart,
  throughput,
  latency,
  connector,
  sameness,
  campaigns,
  deadlines,
  ratio,
  "young-posts": youngPosts,
  rules,
  config,
  insights,
  queue,
  archives,
  disguises,
  "archive-speed": archiveSpeed,
};

/** A word that names no benchmark is an argument of the one before it, if that takes any. */
const chosen: { name: string; run: (args: string[]) => Promise<void>; args: string[] }[] = [];
for (const word of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS)) {
  const [run, before] = [BENCHMARKS[word], chosen.at(-1)];
  if (run) chosen.push({ name: word, run, args: [] });
  else if (before?.run.length) before.args.push(word);
  else throw new Error(`There is no benchmark "${word}". Choose from: ${Object.keys(BENCHMARKS).join(", ")}`);
}
console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const { name, run, args } of chosen) {
  console.log(`\n${name}`);
  await run(args);
}
