import { join } from "node:path";
import { PACKAGE_ROOT } from "../../src/version.ts";

/** Written by the build, so that an installed package runs the connector without the SDK. */
export const BUNDLES: string = join(PACKAGE_ROOT, "dist/sandbox/devvit/bundles");
