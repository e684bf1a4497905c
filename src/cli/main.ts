#!/usr/bin/env node
import { SetupError } from "../startup/setup-error.ts";
import { VERSION } from "../version.ts";

const USAGE = `Usage: modroom <command>

  start    Run the service, configured by the environment or by .env
  demo     Run it against stand-ins for Reddit, Discord and Slack, with no credentials
`;

// Each loads on demand, so that the service never loads the sandbox.
const SUBCOMMANDS: Record<string, () => Promise<number>> = {
  start: async () => (await import("./start.ts")).start(),
  demo: async () => (await import("../../sandbox/demo/demo.ts")).demo(),
};

async function main([name = "--help", ...rest]: string[]): Promise<number> {
  if (name === "--version") {
    console.log(VERSION);
    return 0;
  }
  if ([name, ...rest].some((word) => ["help", "--help", "-h"].includes(word))) {
    console.log(USAGE);
    return 0;
  }
  const run = Object.hasOwn(SUBCOMMANDS, name) ? SUBCOMMANDS[name] : undefined;
  if (!run || rest.length > 0) {
    console.error(`${run ? `modroom ${name} takes no arguments.` : `There is no command "${name}".`}\n\n${USAGE}`);
    return 1;
  }
  try {
    return await run();
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(error.message);
    return 1;
  }
}

process.exit(await main(process.argv.slice(2)));
