import { z } from "zod";

/** docs/development/formats.md describes the file. Raise this for any change that an older release would misread. */
export const FORMAT = 1;

export const signatureShape = z.object({ modroomBackup: z.int().positive() });

export const headerShape = signatureShape.extend({
  version: z.string(),
  takenAt: z.iso.datetime(),
  /** The last that had been applied. */
  migration: z.string(),
});

export const sectionShape = z.union([
  z.object({ section: z.literal("table"), name: z.string(), columns: z.array(z.string()).min(1) }),
  z.object({ section: z.literal("sequences"), values: z.record(z.string(), z.string().regex(/^-?\d+$/)) }),
  z.object({ section: z.literal("jobs") }),
  z.object({ section: z.literal("end") }),
]);

export type Header = z.infer<typeof headerShape>;
export type BackupSection = z.infer<typeof sectionShape>;

export const JOB_COLUMNS = ["queue", "data", "priority", "run_at", "failed_at"];

/** Follows the rows of a table, or the jobs. COPY doubles every backslash in the data, so no row looks like it. */
export const END_OF_ROWS = "\\.\n";

/** Told what is under way, and how much of the whole is done, from 0 to 1. */
export type OnProgress = (step: string, share: number) => void;

export interface Totals {
  takenAt: Date;
  rows: number;
  jobs: number;
}
