import { resolve } from "node:path";
import { parseArgs } from "node:util";
import { writeConnector } from "../ops/setup/connector-files.ts";
import { connectorSteps } from "../ops/setup/connector-steps.ts";
import { APP_NAME } from "../reddit/devvit/gateway.ts";
import { SetupError } from "../setup-error.ts";

const USAGE =
  "modroom connector takes one FOLDER and --name APP, as in: modroom connector my-app --name plants-modroom";

export function connectorCommand(args: string[]): number {
  const { values, positionals } = parseArgs({ args, options: { name: { type: "string" } }, strict: false });
  const [{ name, ...others }, [typed]] = [values, positionals];
  if (typeof name !== "string" || !typed || positionals.length > 1 || Object.keys(others).length > 0)
    throw new SetupError(USAGE);
  if (!APP_NAME.test(name))
    throw new SetupError(
      "An app's name has 3 to 20 small letters, digits and hyphens, and starts with a letter. It will be the bot's user name.",
    );
  // `npm run` starts in the checkout, wherever it was typed.
  const folder = resolve(process.env.INIT_CWD ?? "", typed);
  if (writeConnector(folder, name) === "upgraded") {
    console.log(`Upgraded the app in ${folder}, and kept your PRIVACY.md and TERMS.md.`);
    console.log("There, run npm install && npm run submit. Once Reddit has approved it, update it in each subreddit.");
  } else console.log([`Wrote the app ${name} to ${folder}. Next:`, ...connectorSteps({ app: name })].join("\n"));
  return 0;
}
