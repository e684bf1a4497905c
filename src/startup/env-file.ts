import { readFileSync } from "node:fs";
import { parseEnv } from "node:util";
import { SetupError } from "./setup-error.ts";

export type Variables = Record<string, string | undefined>;

/** The variables of a `.env` file, or none if there is no such file. */
export function readEnvFile(path: string): Variables {
  let bytes: Buffer;
  try {
    bytes = readFileSync(path);
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code === "ENOENT") return {};
    throw new SetupError(`${path} cannot be read (${code}).`);
  }
  // Windows tools write UTF-16. The decoder drops the byte-order mark that says so.
  const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)] ?? "utf-8";
  const variables = parseEnv(new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n"));
  // A code page cannot be told from the bytes, and a misread password would only be refused without saying why.
  const misread = Object.keys(variables).filter((name) => variables[name]?.includes("\ufffd"));
  if (misread.length > 0)
    throw new SetupError(`${misread.join(", ")} in ${path} cannot be read. Save the file as UTF-8.`);
  return variables;
}
