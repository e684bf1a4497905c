#!/usr/bin/env node
import { SetupError } from "../setup-error.ts";
import { VERSION } from "../version.ts";

interface Subcommand {
  name: string;
  /** What its one argument is called, if it takes one. */
  argument?: string;
  options?: string[];
  /** It reads its own arguments, and gets all of them as `options`. */
  readsArguments?: true;
  summary: string;
  /** Returns the exit code. */
  run(argument: string, options: string[]): Promise<number>;
}

// Each loads on demand, so that the service never loads the sandbox.
const SUBCOMMANDS: Subcommand[] = [
  {
    name: "init",
    summary: "Ask for each credential, check it and write .env",
    run: async () => (await import("./init.ts")).init(),
  },
  {
    name: "connector",
    argument: "FOLDER --name APP",
    readsArguments: true,
    summary: "Write your team's Devvit app, the route to Reddit that needs no Data API",
    run: async (_, words) => (await import("./connector.ts")).connectorCommand(words),
  },
  {
    name: "doctor --rehearse",
    argument: "SUBREDDIT",
    summary: "Ask, then try each kind of read and write in a test subreddit, and a click in each chat",
    run: async (subreddit) => (await import("./rehearse.ts")).rehearse(subreddit),
  },
  {
    name: "doctor",
    summary: "Check the login, permissions, channels and database, and say how to mend them",
    run: async () => (await import("./doctor.ts")).doctor(),
  },
  {
    name: "start",
    summary: "Run the service, configured by the environment or by .env",
    run: async () => (await import("./start.ts")).start(),
  },
  {
    name: "demo",
    options: ["--terminal", "--connector"],
    summary: "Try it in a browser, against stand-ins for Reddit, Discord and Slack",
    run: async (_, options) => (await import("../../sandbox/demo/demo.ts")).demo(options),
  },
  {
    name: "try",
    argument: "ARCHIVE…",
    options: ["--subreddit NAME", "--settings FILE", "--rules FILE", "--json"],
    readsArguments: true,
    summary: "Show what the checks would have flagged in saved posts and comments, with no credentials",
    run: async (_, words) => (await import("./try.ts")).tryCommand(words),
  },
  {
    name: "backup",
    argument: "FILE",
    options: ["--replace"],
    summary: "Write all data and settings to a file, also while the service runs",
    run: async (path, options) => (await import("./backup.ts")).backupCommand(path, options),
  },
  {
    name: "restore",
    argument: "FILE",
    options: ["--replace", "--catch-up"],
    summary: "Load a backup. --catch-up: Modroom has not run since it was made",
    run: async (path, options) => (await import("./backup.ts")).restoreCommand(path, options),
  },
  {
    name: "forget",
    argument: "USER",
    summary: "Erase one Reddit user's name and text, also from cards and while the service runs",
    run: async (user) => (await import("./forget.ts")).forgetCommand(user),
  },
  {
    name: "rules check",
    argument: "FILE",
    summary: "Check a rules file, with no database or network",
    run: async (path) => (await import("./rules-check.ts")).rulesCheck(path),
  },
  {
    name: "rules schema",
    summary: "Print a JSON Schema of rules files, for editors",
    run: async () => (await import("./rules-check.ts")).rulesSchema(),
  },
];

/** A longer synopsis has its summary on the next line. */
const USAGE_COLUMN = 37;

function synopsis({ name, argument, options = [] }: Subcommand): string {
  return [name, argument ?? [], options.map((option) => `[${option}]`)].flat().join(" ");
}

function usage(): string {
  const lines = SUBCOMMANDS.map((command) => {
    const call = synopsis(command);
    const lead = call.length > USAGE_COLUMN ? `${call}\n  ${" ".repeat(USAGE_COLUMN)}` : call.padEnd(USAGE_COLUMN);
    return `  ${lead}  ${command.summary}\n`;
  });
  return `Usage: modroom <command>\n\n${lines.join("")}`;
}

function refuse(reason: string): number {
  console.error(`${reason}\n\n${usage()}`);
  return 1;
}

async function main(words: string[]): Promise<number> {
  if (words[0] === "--version") {
    console.log(VERSION);
    return 0;
  }
  if (words.length === 0 || words[0] === "help" || words.includes("--help") || words.includes("-h")) {
    console.log(usage());
    return 0;
  }
  const command = SUBCOMMANDS.find(({ name }) => name.split(" ").every((word, index) => word === words[index]));
  if (!command) return refuse(`There is no command "${words.slice(0, 2).join(" ")}".`);

  const rest = words.slice(command.name.split(" ").length);
  if (command.readsArguments) return run(command, "", rest);
  const options = rest.filter((word) => word.startsWith("--"));
  const given = rest.filter((word) => !word.startsWith("--"));
  const unknown = options.find((option) => !command.options?.includes(option));
  if (unknown) return refuse(`modroom ${command.name} has no option ${unknown}.`);
  if (given.length !== (command.argument ? 1 : 0) || given[0] === "") {
    return refuse(`modroom ${command.name} takes ${command.argument ? `one ${command.argument}` : "no arguments"}.`);
  }
  return run(command, given[0] ?? "", options);
}

async function run(command: Subcommand, argument: string, options: string[]): Promise<number> {
  try {
    return await command.run(argument, options);
  } catch (error) {
    if (!(error instanceof SetupError)) throw error;
    console.error(command.name === "start" ? error.message : error.problems.join("\n"));
    return 1;
  }
}

const code = await main(process.argv.slice(2));
// Exiting would cut off what a pipe has not taken yet.
await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done))));
process.exit(code);
