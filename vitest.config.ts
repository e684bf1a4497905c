import { defineConfig } from "vitest/config";
import { SlowestFirst } from "./test/support/slowest-first.ts";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    globalSetup: "test/support/postgres.ts",
    setupFiles: "test/support/properties.ts",
    // Most of a test's time is spent waiting for a poll, so more workers than cores still pay.
    maxWorkers: 4,
    sequence: { sequencer: SlowestFirst },
    // Loading the client libraries takes two seconds, so files share a process. No test may leave global state behind.
    isolate: false,
    restoreMocks: true,
    testTimeout: 120_000,
    hookTimeout: 90_000,
    expect: { poll: { timeout: 45_000, interval: 60 } },
  },
});
