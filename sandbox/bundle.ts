// Bundles the demo's page and the connector into dist/, so that an installed package needs none of their libraries.
// Runs after tsc.
import { readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { BuildOptions } from "esbuild";
import { PACKAGE_ROOT as ROOT } from "../src/version.ts";
import { BUNDLES } from "./devvit/bundles.ts";

function isUpToDate(marker: string, sources: string[]): boolean {
  const files = sources.flatMap((folder) => [
    folder,
    ...readdirSync(join(ROOT, folder), { recursive: true, encoding: "utf8" }).map((name) => join(folder, name)),
  ]);
  const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return [...files, "sandbox/bundle.ts", "package.json", "package-lock.json"].every(
    (path) => changedAt(join(ROOT, path)) < changedAt(marker),
  );
}

/** A bundle redistributes these packages, so their notices go with it. */
function licencesOf(inputs: string[]): string {
  const folders = new Set(inputs.flatMap((path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? []));
  const notices = [...folders].sort().map((relative) => {
    const folder = join(ROOT, relative);
    const { name, license } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
    const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
    return `${name} (${license})\n\n${file ? readFileSync(join(folder, file), "utf8") : ""}`;
  });
  return notices.join("\n\n");
}

async function bundle(sources: string[], outdir: string, options: BuildOptions): Promise<void> {
  // Written last, so it also marks a finished bundle.
  const licences = join(outdir, "LICENCES.txt");
  if (isUpToDate(licences, sources)) return;
  const { build } = await import("esbuild");
  const { metafile } = await build({
    ...options,
    absWorkingDir: ROOT,
    outdir,
    bundle: true,
    minify: true,
    metafile: true,
    logLevel: "warning",
  });
  writeFileSync(licences, licencesOf(Object.keys(metafile.inputs)));
}

await bundle(["sandbox/demo/page"], join(ROOT, "dist/sandbox/demo/page"), {
  entryPoints: ["sandbox/demo/page/main.tsx", "sandbox/demo/page/index.html"],
  loader: { ".html": "copy", ".svg": "dataurl" },
  format: "esm",
  target: "es2022",
});
await bundle(["connector/src", "sandbox/devvit"], BUNDLES, {
  entryPoints: { connector: "connector/src/main.ts", runtime: "sandbox/devvit/runtime/main.ts" },
  outExtension: { ".js": ".cjs" },
  platform: "node",
  format: "cjs",
  target: "node22",
});
