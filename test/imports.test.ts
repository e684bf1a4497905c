import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const ROOT = join(import.meta.dirname, "..");

/** Only `import type` and `export type` are erased: `import { type A }` still loads its file. */
const STATIC = /^(?:import|export) (type )?(?:[^;"]* from )?"(\.[^"]*)";/gm;
const ON_DEMAND = /\bimport\("(\.[^"]*)"\)/g;

const FILES = ["src", "commands"]
  .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)))
  .filter((file) => file.endsWith(".ts"));
const textOf = (file) => readFileSync(join(ROOT, file), "utf8");

const imports = FILES.flatMap((from) => {
  const text = textOf(from);
  const edge = (path, loads) => ({ from, to: join(dirname(from), path), loads });
  return [
    ...[...text.matchAll(STATIC)].map(([, type, path]) => edge(path, type ? "never" : "at once")),
    ...[...text.matchAll(ON_DEMAND)].map(([, path]) => edge(path, "on demand")),
  ];
});

const importsOf = (folders) => imports.filter(({ to }) => folders.some((folder) => to.startsWith(`${folder}/`)));

function cyclesAmong(edges) {
  const loadedBy = Map.groupBy(edges, ({ from }) => from);
  const visited = new Set();
  const cyclesFrom = (file, trail) => {
    if (trail.includes(file)) return [[...trail.slice(trail.indexOf(file)), file].join(" → ")];
    if (visited.has(file)) return [];
    visited.add(file);
    return (loadedBy.get(file) ?? []).flatMap(({ to }) => cyclesFrom(to, [...trail, file]));
  };
  return [...loadedBy.keys()].flatMap((file) => cyclesFrom(file, []));
}

test("no file loads itself through others", () => {
  expect(cyclesAmong(imports.filter(({ loads }) => loads !== "never"))).toEqual([]);
});

test("only `modroom demo` reaches the sandbox, and nothing the benchmarks or the tests", () => {
  expect(importsOf(["sandbox", "bench", "test"])).toEqual([
    { from: "src/cli/main.ts", to: "sandbox/demo/demo.ts", loads: "on demand" },
  ]);
});

test("the service loads only the protocol of the connector, and so none of the Devvit SDK", () => {
  const loaded = importsOf(["connector"]).filter(({ loads }) => loads !== "never");
  expect(new Set(loaded.map(({ to }) => to))).toEqual(new Set(["connector/src/protocol.ts"]));
  expect(textOf("connector/src/protocol.ts")).not.toMatch(/^import/m);
  expect(FILES.filter((file) => textOf(file).includes('"@devvit/'))).toEqual([]);
});

/** Each imports only from those after it. The files directly in src/ come last. */
const LAYERS = {
  "": ["src/cli", "src/app", "commands", "src/ops", "src/features", "src/pipeline", "src/store"].concat([
    "src/chat",
    "src/reddit",
    "src/input",
    "src/text",
  ]),
  "src/pipeline/": ["intake", "cards", "actions", "judging", "", "cases"],
};

function againstTheOrder(root, folders) {
  const depthOf = (path) => {
    const place = folders.findIndex((folder) => folder && path.startsWith(`${root}${folder}/`));
    return place >= 0 ? place : folders.includes("") ? folders.indexOf("") : folders.length;
  };
  return imports.filter(
    ({ from, to }) => [from, to].every((path) => path.startsWith(root)) && depthOf(to) < depthOf(from),
  );
}

test("folders import one way, types included", () => {
  const folders = readdirSync(join(ROOT, "src")).filter((name) => !name.endsWith(".ts"));
  expect(folders.filter((name) => !LAYERS[""].includes(`src/${name}`))).toEqual([]);
  for (const [root, order] of Object.entries(LAYERS)) expect(againstTheOrder(root, order)).toEqual([]);
});

test("of src/, only the wiring and the entry points know the commands", () => {
  const importers = importsOf(["commands"]).map(({ from }) => from);
  expect(importers).toContain("src/app/service.ts");
  expect(importers.filter((from) => !/^(commands|src\/(app|cli))\//.test(from))).toEqual([]);
});

const featureOf = (path) => /^src\/features\/([^/]+)\//.exec(path)?.[1];

test("a feature builds on another only through its index, and never in a circle", () => {
  const across = imports.filter(
    ({ from, to }) => featureOf(from) && featureOf(to) && featureOf(from) !== featureOf(to),
  );
  expect(across.length).toBeGreaterThan(0);
  expect(across.filter(({ to }) => to !== `src/features/${featureOf(to)}/index.ts`)).toEqual([]);
  expect(cyclesAmong(across.map(({ from, to }) => ({ from: featureOf(from), to: featureOf(to) })))).toEqual([]);
});

test("a feature's tables are named only by it and by those that build on it, and pg-boss's only in store/", () => {
  const declared = FILES.filter(featureOf).flatMap((file) => {
    const block = /^ {2}interface Tables \{\n(.*?)\n {2}\}/ms.exec(textOf(file))?.[1] ?? "";
    return [...block.matchAll(/^ {4}(\w+):/gm)].map(([, table]) => ({ table, owner: featureOf(file) }));
  });
  expect(declared.map(({ table }) => table)).toContain("explanations");
  const buildsOn = (file, owner) =>
    featureOf(file) === owner ||
    imports.some(({ from, to }) => featureOf(from) && featureOf(from) === featureOf(file) && featureOf(to) === owner);
  const strays = declared.flatMap(({ table, owner }) => {
    const inSql = table.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
    const use = new RegExp(`"${table}"|(from|join|into|update) ${inSql}\\b`);
    return FILES.filter((file) => file.startsWith("src/") && use.test(textOf(file)) && !buildsOn(file, owner));
  });
  expect(strays).toEqual([]);
  expect(FILES.filter((file) => !file.startsWith("src/store/") && textOf(file).includes("pgboss"))).toEqual([]);
});
