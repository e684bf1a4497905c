import type { Migration } from "kysely/migration";
import * as core from "./0001-core.ts";
import * as repeats from "./0002-repeats.ts";
import * as explanations from "./0003-explanations.ts";
import * as ratio from "./0004-ratio.ts";

export const migrations: Record<string, Migration> = {
  "0001-core": core,
  "0002-repeats": repeats,
  "0003-explanations": explanations,
  "0004-ratio": ratio,
};
