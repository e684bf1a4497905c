import { readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { loadRules } from "../../../src/features/rules/format/load.ts";
import { changedMeanings } from "../../../src/features/rules/upgrade/changes.ts";
import { restore } from "../../../src/ops/backup/restore.ts";
import { createDatabase } from "../../support/database.ts";
import { scratchFolder } from "../../support/process.ts";
import { comment, judge } from "../../support/rules.ts";
import { createWorld, MOD } from "../../support/world.ts";

const inCheck = (line, kind = "comment") => `checks:\n- name: c\n  kind: ${kind}\n  ${line}\n`;
const finds = (regex, rest = "") => `{kind: regex, criteria: [{regex: '${regex}'}]${rest}}`;
const FILTERED = finds("/a/", ", authorIs: {age: '< 7 days'}");

// 0.1.0 accepted each of these.
const CHANGED = [
  "checks:\n- {name: a, kind: comment, postTrigger: next, actions: [{kind: lock}]}\n\n- {name: b, kind: comment, itemIs: {locked: false}}",
  inCheck(`rules: [${finds("url:https://example.com")}]`),
  inCheck(`rules: [${finds("wiki:words")}]`),
  inCheck(`rules: [${finds("wiki:(a|b) c")}]`),
  inCheck(`rules: [${finds("/a/")}]`, "submission"),
  inCheck(`rules: [${FILTERED}, ${finds("/b/")}]`),
  inCheck("authorIs: {exclude: [{isMod: true}, {isContributor: true}]}"),
  inCheck("authorIs: {flairText: Trusted}"),
  inCheck("actions: [{kind: userflair, css: '{{new'}]"),
  inCheck("authorIs: {userNotes: [{type: ban, count: '>= 3'}]}"),
  inCheck("itemIs: {title: '^\\[OC'}", "submission"),
  inCheck("itemIs: {removed: false}"),
  inCheck("rules: [{kind: ATTRIBUTION}]"),
  inCheck("rules: [{kind: repeatActivity, threshold: 3}]"),
  inCheck("rules: [{kind: recentActivity, thresholds: [{}]}]", "submission"),
  inCheck(
    "rules: [{kind: recentActivity, thresholds: [{}], window: {count: 9, subreddits: {exclude: [a, b], excludeCondition: OR}}}]",
  ),
  inCheck(
    "rules: [{kind: recentActivity, thresholds: [{}], window: {count: 9, subreddits: {exclude: [{name: a, over18: true}]}}}]",
  ),
  inCheck("enable: false\n  postFail: goto:.c"),
];
const UNCHANGED = [
  "checks:\n- {name: a, kind: comment, actions: [{kind: lock}]}\n- {name: b, kind: comment, itemIs: {locked: false}}",
  "checks: []",
  "runs: []",
  "[]",
  inCheck(`rules: [${finds("discord")}]`),
  inCheck(`rules: [${FILTERED}]`),
  inCheck(`condition: OR\n  rules: [${FILTERED}, ${finds("/b/")}]`),
  inCheck(`rules: ['wiki:own', ${finds("/a/", ", name: 'wiki:own'")}]`),
  inCheck("authorIs: {exclude: [{isMod: true}, {flairText: /^a$/}], excludeCondition: AND}"),
  inCheck("itemIs: {title: weekly thread, over_18: false}", "submission"),
  inCheck("rules: [{kind: recentActivity, thresholds: [{subreddits: [a]}]}, {kind: userScore, threshold: 0.4}]"),
  inCheck("rules: [{kind: history, criteria: [{window: 100, comment: '< 30%'}]}]"),
];

test.each([...CHANGED, ...UNCHANGED])(
  "stored rules %# load, and their line is named if they now mean something else",
  (text) => {
    expect(() => loadRules(text, { pages: {}, stored: true })).not.toThrow();
    expect([...changedMeanings(text).values()]).toEqual(CHANGED.includes(text) ? [[4]] : []);
  },
);

test("a stored regex that names an address is unavailable, and no longer a pattern", async () => {
  const { results } = await judge(CHANGED[1], comment("url:https://example.com"), {
    load: { pages: {}, stored: true },
  });
  expect(results[0].outcome).toBe("unavailable");
});

/** The kept backup, with these files as the rules of their subreddits. */
function oldBackupWith(files) {
  const rows = Object.entries(files).map(([subreddit, text]) =>
    [
      crypto.randomUUID(),
      subreddit,
      1,
      JSON.stringify(text).slice(1, -1),
      '{"kind":"reddit","name":"a_mod"}',
      "\\N",
      "\\N",
      "2026-01-01 00:00:00+00",
    ].join("\t"),
  );
  const kept = gunzipSync(readFileSync(resolve(import.meta.dirname, "../../fixtures/backup-0.1.0.gz"))).toString();
  const path = join(scratchFolder(), "backup.gz");
  writeFileSync(
    path,
    gzipSync(kept.replace(/^.*"name":"rule_versions".*\n/m, (heading) => `${heading}${rows.join("\n")}\n`)),
  );
  return path;
}

test("rules from a backup of 0.1.0 get one notice if their meaning changes, and none at later starts", async () => {
  const plants = inCheck("authorIs: {name: [bob]}\n  itemIs: {removed: false}");
  const database = await createDatabase();
  await restore(database, oldBackupWith({ plants, cacti: UNCHANGED[4] }), {
    replace: true,
    catchUp: false,
    progress: () => {},
  });
  const world = await createWorld({ database, subreddits: ["Plants", "Cacti"], hurried: ["rule-pages"] });
  await world.start();
  for (const card of await world.cardsSay("decide differently"))
    expect(card.text).toMatch(/r\/Plants[\s\S]*Line 4: names and flairs match in part · Line 5: what is filtered/);
  await expect.poll(() => world.rows("select 1 from rule_versions where announced")).toHaveLength(2);

  await world.stop();
  await world.start();
  // The round that would have announced it again also takes up this page.
  world.site.editWiki("Cacti", "rules", "checks: []", MOD);
  expect(await world.ask("/config set rules.wikiPage rules subreddit:Cacti")).toContain("is now");
  await expect.poll(() => world.ask("/rules show Cacti")).toContain("Version 2");
  expect(await world.rows("select 1 from notices where title like '%decide differently%'")).toHaveLength(1);
});
