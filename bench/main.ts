import { cpus } from "node:os";
import { campaigns } from "./campaigns.ts";
import { config } from "./config.ts";
import { deadlines } from "./deadlines.ts";
import { insights } from "./insights.ts";
import { latency } from "./latency.ts";
import { busy, calm } from "./network/steady-load.ts";
import { throughput } from "./network/throughput.ts";
import { queue } from "./queue.ts";
import { ratio } from "./ratio.ts";
import { rules } from "./rules.ts";
import { sameness } from "./sameness.ts";
import { youngPosts } from "./young-posts.ts";

const BENCHMARKS: Record<string, () => Promise<void>> = {
  calm,
  busy,
  throughput,
  latency,
  sameness,
  campaigns,
  deadlines,
  ratio,
  "young-posts": youngPosts,
  rules,
  config,
  insights,
  queue,
};

const chosen = process.argv.slice(2);
console.log(`Node ${process.versions.node}, ${cpus().length} × ${cpus()[0]?.model}`);
for (const name of chosen.length > 0 ? chosen : Object.keys(BENCHMARKS)) {
  const run = BENCHMARKS[name];
  if (!run) throw new Error(`There is no benchmark "${name}". Choose from: ${Object.keys(BENCHMARKS).join(", ")}`);
  console.log(`\n${name}`);
  await run();
}
