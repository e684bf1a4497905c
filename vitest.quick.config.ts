import { defineConfig } from "vitest/config";
import { quickFiles } from "./test/support/quick-files.ts";
import full from "./vitest.config.ts";

export default defineConfig({
  // These files hardly wait, so a worker for each of two cores is enough.
  test: { ...full.test, include: quickFiles(), globalSetup: [], maxWorkers: 2 },
});
