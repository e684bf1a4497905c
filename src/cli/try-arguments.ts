import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { buffer } from "node:stream/consumers";
import { parseArgs } from "node:util";
import { assemble } from "../app/assemble.ts";
import { FEATURES } from "../app/features.ts";
import { loadRules } from "../features/rules/format/load.ts";
import { LARGEST_DOCUMENT_BYTES, TOO_LARGE } from "../input/document.ts";
import { DocumentError, describeProblem } from "../input/formats/tree.ts";
import { InputError } from "../input/input-error.ts";
import { parseSubreddit, splitList } from "../input/names.ts";
import { decodeSaved } from "../input/saved-text.ts";
import { fileProblem, refusal } from "../ops/archive/read-archive.ts";
import type { Trial } from "../ops/archive/trial.ts";
import { planImport } from "../store/settings/file-reader.ts";
import { printable } from "./terminal.ts";

const OPTIONS = {
  subreddit: { type: "string", multiple: true },
  settings: { type: "string", multiple: true },
  rules: { type: "string", multiple: true },
  json: { type: "boolean" },
} as const;

/** Reads and checks all but the archives' content, so that a slip is told before the long part begins. */
export async function readTryArguments(args: string[]): Promise<Omit<Trial, "onProgress"> & { json: boolean }> {
  const { values, positionals } = parse(args);
  undoNpmRun(values);
  if (positionals.length === 0) throw new InputError("modroom try takes at least one ARCHIVE.");
  const subreddits = (values.subreddit ?? [])
    .flatMap((typed) => (splitList(typed).length > 0 ? splitList(typed) : typed))
    .map(parseSubreddit);
  const { catalogue } = assemble(FEATURES);
  const settings = await load("settings", values.settings, (text) => planImport(catalogue, text, new Map()));
  const rules = await load("rules", values.rules, loadRules);
  const files = await Promise.all(
    positionals.map(async (path) => {
      const file = await stat(path).catch((error) => Promise.reject(refusal(path, fileProblem(error))));
      if (file.isDirectory()) throw refusal(path, fileProblem({ code: "EISDIR" }));
      return { path, bytes: file.size };
    }),
  );
  const json = values.json ?? false;
  return { files, subreddits, settings: settings?.differences ?? [], rules, features: FEATURES, json };
}

function parse(args: string[]): ReturnType<typeof parseArgs<{ options: typeof OPTIONS; allowPositionals: true }>> {
  try {
    return parseArgs({ args, options: OPTIONS, allowPositionals: true });
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    const option = /'(-[^' ]*)/.exec(message)?.[1];
    if (code === "ERR_PARSE_ARGS_UNKNOWN_OPTION") throw new InputError(`modroom try has no option ${option}.`);
    throw new InputError(option === "--json" ? "--json takes no value." : `${option} needs a value after it.`);
  }
}

/** `npm run modroom` moves to Modroom's folder, and keeps for itself every option that does not follow `--`. */
function undoNpmRun(given: object): void {
  const { env } = process;
  if (env.npm_package_name !== "modroom" || env.npm_lifecycle_event !== "modroom") return;
  const kept = Object.keys(OPTIONS).find((option) => env[`npm_config_${option}`] && !(option in given));
  if (kept) throw new InputError(`npm kept --${kept} for itself. Put -- before try: npm run -s modroom -- try …`);
  if (env.INIT_CWD) process.chdir(env.INIT_CWD);
}

async function load<T>(option: string, paths: string[] = [], read: (text: string) => T): Promise<T | undefined> {
  const [path, another] = paths;
  if (another !== undefined) throw new InputError(`--${option} takes one file.`);
  if (path === undefined) return undefined;
  try {
    const bytes = await buffer(createReadStream(path, { end: LARGEST_DOCUMENT_BYTES })).catch((error) => {
      throw new InputError(fileProblem(error));
    });
    if (bytes.length > LARGEST_DOCUMENT_BYTES) throw new InputError(TOO_LARGE);
    return read(decodeSaved(bytes));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const causes = error instanceof DocumentError ? error.problems.map(describeProblem) : [error.message];
    throw new InputError([`${path} cannot be used.`, ...causes].map(printable).join("\n"));
  }
}
