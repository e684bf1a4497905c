import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { SetupError } from "../../setup-error.ts";
import { parseJson } from "../../text/parse-json.ts";
import { PACKAGE_ROOT } from "../../version.ts";

const SOURCE = join(PACKAGE_ROOT, "connector");
const PLACEHOLDER_NAME = "modroom-connector";

const REPLACED = ["package.json", "devvit.json", "README.md"];
/** The team completes these, so an upgrade leaves them alone. */
const DRAFTS = ["PRIVACY.md", "TERMS.md"];

const connectorShape = z.object({
  name: z.string(),
  server: z.object({ externalEndpoints: z.object({ modroom: z.object({}) }) }),
});

/** Into an empty folder, or over an earlier version of the same app. */
export function writeConnector(folder: string, name: string): "written" | "upgraded" {
  try {
    const isUpgrade = holdsThisApp(folder, name);
    mkdirSync(folder, { recursive: true });
    for (const file of [...REPLACED, ...DRAFTS.filter((draft) => !existsSync(join(folder, draft)))])
      writeFileSync(join(folder, file), readFileSync(join(SOURCE, file), "utf8").replaceAll(PLACEHOLDER_NAME, name));
    rmSync(join(folder, "src"), { recursive: true, force: true });
    cpSync(join(SOURCE, "src"), join(folder, "src"), { recursive: true });
    cpSync(join(PACKAGE_ROOT, "LICENSE"), join(folder, "LICENSE"));
    if (!isUpgrade) writeFileSync(join(folder, ".gitignore"), "node_modules\ndist\n.env\n");
    return isUpgrade ? "upgraded" : "written";
  } catch (error) {
    if (error instanceof SetupError) throw error;
    throw new SetupError(`Cannot write to ${folder}: ${(error as Error).message}`);
  }
}

function holdsThisApp(folder: string, name: string): boolean {
  if (!existsSync(folder) || readdirSync(folder).every((entry) => entry === ".git")) return false;
  const config = join(folder, "devvit.json");
  const there = existsSync(config) ? connectorShape.safeParse(parseJson(readFileSync(config, "utf8"))).data : undefined;
  if (!there) throw new SetupError(`${folder} holds other files. Name a new or empty folder.`);
  if (there.name !== name)
    throw new SetupError(`${folder} holds the app ${there.name}. Give that name, or another folder.`);
  return true;
}
