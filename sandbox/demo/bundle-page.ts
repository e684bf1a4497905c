// Bundles sandbox/demo/page into dist/, so that an installed package needs none of its libraries. Runs after tsc.
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const SELF = fileURLToPath(import.meta.url);
const ROOT = join(SELF, "../../../..");
const SOURCE = join(ROOT, "sandbox/demo/page");
const OUTPUT = join(SELF, "../page");
/** Written last, so it also marks a finished bundle. */
const LICENCES = join(OUTPUT, "LICENCES.txt");

function isUpToDate(): boolean {
  const inputs = [
    SOURCE,
    ...readdirSync(SOURCE).map((name) => join(SOURCE, name)),
    ...["sandbox/demo/bundle-page.ts", "package.json", "package-lock.json"].map((path) => join(ROOT, path)),
  ];
  const changedAt = (path: string): number => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
  return existsSync(LICENCES) && inputs.every((path) => changedAt(path) < changedAt(LICENCES));
}

/** The bundle redistributes these packages, so their notices go with it. */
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

if (!isUpToDate()) {
  const { build } = await import("esbuild");
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: [join(SOURCE, "main.tsx"), join(SOURCE, "index.html")],
    loader: { ".html": "copy", ".svg": "dataurl" },
    outdir: OUTPUT,
    bundle: true,
    minify: true,
    format: "esm",
    target: "es2022",
    metafile: true,
    logLevel: "warning",
  });
  writeFileSync(LICENCES, licencesOf(Object.keys(metafile.inputs)));
}
