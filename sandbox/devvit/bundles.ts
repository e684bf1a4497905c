import { createRequire } from "node:module";
import { dirname, join } from "node:path";

export const ROOT: string = dirname(createRequire(import.meta.url).resolve("modroom/package.json"));

/** Written by the build, so that an installed package runs the connector without the SDK. */
export const BUNDLES: string = join(ROOT, "dist/sandbox/devvit/bundles");
