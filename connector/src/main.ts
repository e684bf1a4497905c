import type { IncomingMessage } from "node:http";
import { json } from "node:stream/consumers";
import { context, createServer, getServerPort } from "@devvit/web/server";
import { answerRequest } from "./calls.ts";
import { ENDPOINT } from "./protocol.ts";
import { recordTrigger } from "./triggers.ts";

// Reddit's gateway checks the token, and lets nobody but Reddit reach /internal/.
const ROUTES = new Map<string, (body: unknown) => Promise<object>>([
  [ENDPOINT, answerRequest],
  ["/internal/trigger", recordTrigger],
  ["/internal/subreddit-id", async () => ({ showToast: `REDDIT_CONNECTOR_SUBREDDIT_ID=${context.subredditId}` })],
]);

async function serve(request: IncomingMessage): Promise<[status: number, body: object]> {
  const route = ROUTES.get(request.url?.split("?")[0] ?? "");
  if (!route || request.method !== "POST") return [404, { error: "There is no such endpoint" }];
  const body = await json(request).catch(() => undefined);
  if (body === undefined) return [400, { error: "The body is not JSON" }];
  try {
    return [200, await route(body)];
  } catch (error) {
    console.error(`${request.url} failed:`, error instanceof Error ? error.message : "for an unknown cause");
    return [500, { error: "The connector failed" }];
  }
}

createServer(async (request, response) => {
  const [status, body] = await serve(request);
  const text = JSON.stringify(body);
  response.writeHead(status, { "content-type": "application/json", "content-length": Buffer.byteLength(text) });
  response.end(text);
}).listen(getServerPort());
