import { constants } from "node:os";
import { describeProblem } from "../input/formats/tree.ts";
import { InputError } from "../input/input-error.ts";
import { forEachFlags } from "../ops/archive/flags.ts";
import { caveats, reportOn } from "../ops/archive/report.ts";
import { runTrial } from "../ops/archive/trial.ts";
import { withTemporaryDatabase } from "../store/db/temporary-database.ts";
import { ProgressBar, printLines } from "./terminal.ts";
import { readTryArguments } from "./try-arguments.ts";

const DISK_FULL = "53100";

/** Reads neither the environment's settings nor .env, so it cannot reach Reddit or the team's data. */
export async function tryCommand(args: string[]): Promise<number> {
  const { stdout, stderr } = process;
  const progress = new ProgressBar();
  const interruption = new AbortController();
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const)
    process.on(signal, () => interruption.abort(128 + constants.signals[signal]));
  // The write that fails tells of it.
  for (const stream of [stdout, stderr]) stream.on("error", () => {});
  try {
    const { json, ...trial } = await Promise.race([readTryArguments(args), rejection(interruption.signal)]);
    await printLines(stderr, trial.rules?.warnings.map((warning) => `Warning: ${describeProblem(warning)}`) ?? []);
    progress.show("Starting a temporary database", 0, 0);
    await withTemporaryDatabase(async (db) => {
      const onProgress: ProgressBar["show"] = (...state) => interruption.signal.aborted || progress.show(...state);
      const work = async (): Promise<void> => {
        const result = await runTrial(db, { ...trial, onProgress });
        progress.clear();
        if (!json) return printLines(stdout, await reportOn(db, result));
        await forEachFlags(db, (flags) => printLines(stdout, flags.map(asJson)));
        await printLines(stderr, caveats(result));
      };
      await Promise.race([work(), rejection(interruption.signal)]);
    });
    return 0;
  } catch (error) {
    progress.clear();
    if (interruption.signal.aborted) return interruption.signal.reason;
    const { code } = error as NodeJS.ErrnoException;
    // Whoever reads our output, such as `head`, has had enough.
    if (code === "EPIPE") return 0;
    if (code === DISK_FULL) await printLines(stderr, ["The disk is full. Set TMPDIR to a folder with more room."]);
    else if (code === "ENOSPC") await printLines(stderr, ["The disk is full, so the output is incomplete."]);
    else if (error instanceof InputError) await printLines(stderr, error.message.split("\n"));
    else throw error;
    return 1;
  }
}

function asJson(flag: object): string {
  return JSON.stringify(flag);
}

function rejection(signal: AbortSignal): Promise<never> {
  return new Promise((_, reject) => {
    if (signal.aborted) reject(signal.reason);
    signal.addEventListener("abort", () => reject(signal.reason));
  });
}
