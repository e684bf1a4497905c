import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { judge, overruling, pausesOf, repeatedReplies, shareOfWrites } from "./judge.ts";
import { usualPlan } from "./plan.ts";
import { COUNTED } from "./records.ts";
import { soak } from "./run.ts";

const MOST_SHOWN = 10;

const { values } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    items: { type: "string", default: "10000" },
    keep: { type: "string" },
    connector: { type: "boolean", default: false },
  },
});
if (!/^\d+$/.test(values.seed) || !/^[1-9]\d*$/.test(values.items)) {
  console.error("Usage: npm run soak -- [--seed NUMBER] [--items NUMBER] [--keep FOLDER] [--connector]");
  process.exit(2);
}

const plan = { ...usualPlan(Number(values.seed), Number(values.items)), connector: values.connector };
const seconds = (ms: number | undefined): string => (ms === undefined ? "never" : `${Math.round(ms / 1000)} s`);
const { records, weather, fleet, recoveryMs, floodUnread } = await soak(plan, (news) =>
  console.log(`${seconds(performance.now())}: ${news}`),
);
const { items, cards, exchanges } = records;
const pauses = pausesOf(records);
const contested = items.filter(({ expected }) => expected.contested === "on Reddit");

console.log(`
Seed ${plan.seed}: ${items.length} items; the whole run took ${seconds(performance.now())}
${plan.kills} kills, ${fleet.exits} other exits, ${plan.postgresRestarts} Postgres restarts, ${plan.connectionDrops} dropped connections
Of ${weather.callsInStorm} calls: ${[...weather.failures].map(([failure, count]) => `${count} × ${failure}`).join(", ")}
Made: ${cards.length} cards, ${COUNTED.map((what) => `${items.reduce((sum, { made }) => sum + made[what], 0)} ${what}`).join(", ")}
${items.filter(({ appeal }) => appeal).length} appeals; ${exchanges.length} interactions; ${repeatedReplies(records)} private replies repeated after a lost answer
${contested.filter((item) => overruling(item) === "blind").length} of ${contested.length} approvals on Reddit fell between the bot's look and its removal
The first process made ${Math.round(shareOfWrites(records, 0) * 100)}% of the writes; ${pauses.broken} of ${pauses.asked} pauses were broken by the other process
All work done after the storm: ${seconds(recoveryMs)}. Takeover: ${seconds(records.takeoverMs)}
`);

const { fired, dropped, repeated } = weather.triggers;
if (plan.connector) console.log(`Of ${fired} triggers, ${dropped} were dropped and ${repeated} repeated`);
console.log(`${floodUnread} comments of the flood were never read\n`);

const verdicts = Object.entries(judge(records, { timed: true }));
for (const [promise, breaches] of verdicts) {
  console.log(breaches.length === 0 ? `kept    ${promise}` : `BROKEN  ${promise} (${breaches.length})`);
  for (const breach of breaches.slice(0, MOST_SHOWN)) console.log(`          ${breach}`);
}
if (values.keep) {
  await mkdir(values.keep, { recursive: true });
  await writeFile(join(values.keep, "records.json"), JSON.stringify({ ...records, output: [] }));
  for (const [index, log] of fleet.logs.entries()) await writeFile(join(values.keep, `process-${index}.log`), log);
}
process.exitCode = recoveryMs !== undefined && verdicts.every(([, breaches]) => breaches.length === 0) ? 0 : 1;
