import { type DestinationStream, type Logger, pino } from "pino";
import pretty from "pino-pretty";

export type Log = Logger;

export const SHORTEST_SECRET = 4;

/** JSON lines, or readable lines on a terminal. Every secret is blanked, wherever in a line it turns up. */
export function createLog(secrets: readonly string[], destination: DestinationStream = standardOutput()): Log {
  const spellings = secrets
    .filter((secret) => secret.length >= SHORTEST_SECRET)
    .flatMap((secret) => [JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret)]);
  return pino(
    {
      base: undefined,
      timestamp: pino.stdTimeFunctions.isoTime,
      formatters: { level: (level) => ({ level }) },
      // Client libraries hang whole requests, tokens included, on their errors: keep only the text.
      serializers: { err: (error: unknown) => (error instanceof Error ? (error.stack ?? error.message) : `${error}`) },
      hooks: { streamWrite: (line) => spellings.reduce((text, secret) => text.replaceAll(secret, "[secret]"), line) },
    },
    destination,
  );
}

function standardOutput(): DestinationStream {
  return process.stdout.isTTY ? readable(process.stdout.fd) : pino.destination({ sync: true });
}

/** One line for each event, in local time, with a stack trace on lines of its own. */
export function readable(destination: number | NodeJS.WritableStream): DestinationStream {
  return pretty({
    destination,
    sync: true,
    singleLine: true,
    translateTime: "SYS:yyyy-mm-dd HH:MM:ss",
    // An error may quote a stranger's text, which must not drive the terminal.
    customPrettifiers: { err: (stack) => String(stack).replace(/(?!\n)\p{Cc}/gu, "\ufffd") },
  });
}
