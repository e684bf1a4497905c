import { createReadStream } from "node:fs";
import { buffer } from "node:stream/consumers";
import { z } from "zod";
import { INCLUDABLE, listOfRuns, rulesFile } from "../features/rules/format/config.ts";
import { loadRules } from "../features/rules/format/load.ts";
import { describeRules } from "../features/rules/wording.ts";
import { LARGEST_DOCUMENT_BYTES, TOO_LARGE } from "../input/document.ts";
import { DocumentError, describeProblem, type Problem } from "../input/formats/tree.ts";
import { InputError } from "../input/input-error.ts";
import { decodeSaved } from "../input/saved-text.ts";

export async function rulesCheck(path: string): Promise<number> {
  const listed = (problems: Problem[], heading = ""): string[] =>
    problems.map((problem) => printable(heading + describeProblem(problem)));
  try {
    const rules = loadRules(decodeSaved(await readSmallFile(path)));
    const advice = [...listed(rules.warnings, "Warning: "), ...listed(rules.notes, "Note: ")];
    const verdict =
      rules.unread.length > 0 ? "is valid, apart from the wiki pages that cannot be read from here" : "is valid";
    console.log([`${path} ${verdict}: ${describeRules(rules)}.`, ...advice].join("\n"));
    return 0;
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const causes = error instanceof DocumentError ? listed(error.problems) : [error.message];
    console.error([`${path} cannot be used.`, ...causes].join("\n"));
    return 1;
  }
}

export async function rulesSchema(): Promise<number> {
  const schema = {
    title: "Modroom rules",
    ...z.toJSONSchema(z.union([rulesFile, listOfRuns]), {
      io: "input",
      target: "draft-7",
      reused: "ref",
      override: allowIncludes,
    }),
  };
  // A pipe takes only so much at once, and the process exits when this returns.
  await new Promise((resolve) => process.stdout.write(`${JSON.stringify(schema, null, 2)}\n`, resolve));
  return 0;
}

/** Includes are replaced before a file is validated, so the validators do not know them. */
function allowIncludes({ zodSchema, jsonSchema }: { zodSchema: unknown; jsonSchema: Record<string, unknown> }): void {
  if (!INCLUDABLE.includes(zodSchema)) return;
  const { id: _, ...written } = jsonSchema;
  for (const key of Object.keys(written)) delete jsonSchema[key];
  const place = { type: "string", pattern: "^wiki:" };
  jsonSchema.anyOf = [written, place, { type: "object", properties: { path: place }, required: ["path"] }];
}

/** Reads no more than a rules file can hold, whatever the path leads to. */
async function readSmallFile(path: string): Promise<Buffer> {
  const stream = createReadStream(path, { end: LARGEST_DOCUMENT_BYTES });
  const bytes = await buffer(stream).catch(({ code }: NodeJS.ErrnoException) => {
    throw new InputError(
      { ENOENT: "There is no such file.", EISDIR: "It is a folder." }[code ?? ""] ?? `It cannot be read (${code}).`,
    );
  });
  if (bytes.length > LARGEST_DOCUMENT_BYTES) throw new InputError(TOO_LARGE);
  return bytes;
}

/** A file's own text must not steer the terminal. */
function printable(line: string): string {
  return line.replace(/\p{Cc}/gu, " ");
}
