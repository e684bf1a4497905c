import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";

const ROOT = join(import.meta.dirname, "../..");

/** What the global setup provides, a Postgres of its own, another process, or the connector's built bundle. */
const SLOW_NEEDS = /\binject\(|\bstart\w+Postgres\(|"node:child_process"|\bstartConnector\(/;
const LOADED = /^import (?!type )(?:[^;"]* from )?"(\.[^"]*)";/gm;

/** The test files that need no Postgres, process or build, themselves or through a helper. */
export function quickFiles(): string[] {
  return readdirSync(join(ROOT, "test"), { recursive: true })
    .map((name) => join("test", name))
    .filter((file) => file.endsWith(".test.ts") && !isSlow(file));
}

function isSlow(file: string): boolean {
  const text = readFileSync(join(ROOT, file), "utf8");
  const helpers = [...text.matchAll(LOADED)]
    .map(([, path]) => join(dirname(file), path))
    .filter((path) => /^(test|bench)\//.test(path));
  return SLOW_NEEDS.test(text) || helpers.some(isSlow);
}
