import { existsSync, readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { COMMANDS } from "../commands/all-commands.ts";
import { SCOPES } from "../src/reddit/data-api/authorisation.ts";

const page = (name) => readFileSync(new URL(`../docs/${name}.md`, import.meta.url), "utf8");
const matches = (text, pattern) => [...text.matchAll(pattern)].map(([, found]) => found);
const DEVELOPMENT = readdirSync(new URL("../docs/development", import.meta.url)).map(
  (file) => `development/${file.replace(/\.md$/, "")}`,
);

test("the guide to moving names only settings and commands that exist", () => {
  const keys = matches(page("moving"), /`([a-z]+\.[\w.]+)`/g);
  const commands = matches(page("moving"), /`\/([^`]+)`/g);
  expect(Math.min(keys.length, commands.length)).toBeGreaterThan(5);
  // The list of settings is generated from the code, and has a test of its own.
  expect(keys.filter((key) => !page("settings").includes(`| \`${key}\` |`))).toEqual([]);
  expect(commands.filter((line) => !COMMANDS.some(({ name }) => `${line} `.startsWith(`${name} `)))).toEqual([]);
});

test("the set-up guide lists the scopes that init asks for", () => {
  expect(page("setup")).toContain(`\`${SCOPES.join(" ")}\``);
});

test("the runbook names only metrics that exist", () => {
  const source = readFileSync(new URL("../src/ops/monitoring/metrics.ts", import.meta.url), "utf8");
  const metrics = matches(page("operations"), /`modroom_(\w+)/g);
  expect(metrics.length).toBeGreaterThan(5);
  expect(metrics.filter((name) => !source.includes(`"${name}"`))).toEqual([]);
});

test("the files that the developers' pages name exist", () => {
  const text = ["architecture", ...DEVELOPMENT].map(page).join("\n");
  const paths = matches(text, /`((?:src\/|test\/)?(?:[\w-]+\/)+[\w.-]+\.ts)`/g);
  expect(paths.length).toBeGreaterThan(15);
  const exists = (path) => ["", "src/"].some((base) => existsSync(new URL(`../${base}${path}`, import.meta.url)));
  expect(paths.filter((path) => !exists(path))).toEqual([]);
});
