import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readEnvFile } from "../../src/startup/env-file.ts";
import { scratchFolder } from "../support/process.ts";

test("a .env in a legacy code page is refused only where that garbles a value", () => {
  const path = join(scratchFolder(), ".env");
  writeFileSync(path, "# Für das Team\nREDDIT_PASSWORD=plain\n", "latin1");
  expect(readEnvFile(path)).toEqual({ REDDIT_PASSWORD: "plain" });
  writeFileSync(path, "REDDIT_PASSWORD=grün\n", "latin1");
  expect(() => readEnvFile(path)).toThrow(/REDDIT_PASSWORD in .* Save the file as UTF-8/);
});
