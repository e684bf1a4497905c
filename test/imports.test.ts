import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";

const ROOT = join(import.meta.dirname, "..");

/** Only `import type` and `export type` are erased: `import { type A }` still loads its file. */
const STATIC = /^(?:import|export) (type )?(?:[^;"]* from )?"(\.[^"]*)";/gm;
const ON_DEMAND = /\bimport\("(\.[^"]*)"\)/g;

const imports = ["src", "commands"]
  .flatMap((folder) => readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)))
  .filter((from) => from.endsWith(".ts"))
  .flatMap((from) => {
    const text = readFileSync(join(ROOT, from), "utf8");
    const edge = (path, loads) => ({ from, to: join(dirname(from), path), loads });
    return [
      ...[...text.matchAll(STATIC)].map(([, type, path]) => edge(path, type ? "never" : "at once")),
      ...[...text.matchAll(ON_DEMAND)].map(([, path]) => edge(path, "on demand")),
    ];
  });

const importsOf = (folders) => imports.filter(({ to }) => folders.some((folder) => to.startsWith(`${folder}/`)));

test("no file loads itself through others", () => {
  const loadedBy = Map.groupBy(
    imports.filter(({ loads }) => loads !== "never"),
    ({ from }) => from,
  );
  const visited = new Set();
  const cyclesFrom = (file, trail) => {
    if (trail.includes(file)) return [[...trail.slice(trail.indexOf(file)), file].join(" → ")];
    if (visited.has(file)) return [];
    visited.add(file);
    return (loadedBy.get(file) ?? []).flatMap(({ to }) => cyclesFrom(to, [...trail, file]));
  };
  expect([...loadedBy.keys()].flatMap((file) => cyclesFrom(file, []))).toEqual([]);
});

test("only `modroom demo` reaches the sandbox, and nothing the benchmarks or the tests", () => {
  expect(importsOf(["sandbox", "bench", "test"])).toEqual([
    { from: "src/cli/main.ts", to: "sandbox/demo/demo.ts", loads: "on demand" },
  ]);
});

test("of src/, only the wiring and the entry points know the commands", () => {
  const importers = importsOf(["commands"]).map(({ from }) => from);
  expect(importers).toContain("src/service.ts");
  expect(importers.filter((from) => !/^(commands\/|src\/(service\.ts|cli\/|setup\/))/.test(from))).toEqual([]);
});
