import { createRequire } from "node:module";
import { dirname } from "node:path";

const require = createRequire(import.meta.url);

export const VERSION: string = require("modroom/package.json").version;

/** The checkout, or the installed package. */
export const PACKAGE_ROOT: string = dirname(require.resolve("modroom/package.json"));
