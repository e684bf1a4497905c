import { VERSION } from "../version.ts";

/** In the form that Reddit's API rules ask for. */
export function userAgent(botName: string | undefined): string {
  return `node:modroom:${VERSION}${botName ? ` (by /u/${botName})` : ""}`;
}
