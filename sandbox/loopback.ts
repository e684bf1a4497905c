import { once } from "node:events";
import {
  createServer,
  type IncomingHttpHeaders,
  type IncomingMessage,
  type Server,
  type ServerResponse,
} from "node:http";
import type { AddressInfo } from "node:net";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import type { Faults } from "./faults.ts";

export interface SandboxRequest {
  method: string;
  path: string;
  query: URLSearchParams;
  headers: IncomingHttpHeaders;
  body: string;
}

export interface SandboxResponse {
  status: number;
  headers?: Record<string, string>;
  /** A string or bytes are sent as they are, anything else as JSON. */
  body?: unknown;
}

interface LoopbackServer {
  url: string;
  server: Server;
  /** Also ends open connections and pending delays. */
  close(): Promise<void>;
}

type Handler = (request: SandboxRequest) => SandboxResponse | Promise<SandboxResponse>;

/** Serves `handle` on a free loopback port, with `faults` between it and the client. */
export async function listenOnLoopback(handle: Handler, faults: Faults): Promise<LoopbackServer> {
  const closing = new AbortController();

  async function serve(incoming: IncomingMessage, outgoing: ServerResponse): Promise<void> {
    const request = await readRequest(incoming);
    const fault = faults.take(request.method, request.path) ?? faults.otherwise(request);
    const handled = fault?.afterHandling ? await handle(request) : undefined;
    // A signal per delay, because Node warns when many listeners share one.
    if (fault?.delayMs) {
      const delay = sleep(fault.delayMs, undefined, { signal: AbortSignal.any([closing.signal]) });
      await Promise.race([delay, fault.until ?? delay]);
    }
    if (fault?.drop) outgoing.destroy();
    else send(outgoing, fault?.respond ?? handled ?? (await handle(request)));
  }

  const server = createServer((incoming, outgoing) => {
    serve(incoming, outgoing).catch((error: unknown) => {
      if (closing.signal.aborted || !incoming.complete) return;
      console.error(`Sandbox failed on ${incoming.method} ${incoming.url}:`, error);
      send(outgoing, { status: 500, body: "Internal Server Error" });
    });
  });
  // Upgraded sockets (WebSockets) escape closeAllConnections(), so each socket is ended by hand.
  const sockets = new Set<{ destroy(): void }>();
  server.on("connection", (socket) => {
    sockets.add(socket);
    socket.once("close", () => sockets.delete(socket));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");

  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}`,
    server,
    async close() {
      closing.abort();
      const closed = new Promise((resolve) => server.close(resolve));
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}

async function readRequest(incoming: IncomingMessage): Promise<SandboxRequest> {
  const body = await text(incoming);
  const url = new URL(`http://127.0.0.1${incoming.url}`);
  return {
    method: incoming.method ?? "GET",
    path: url.pathname,
    query: url.searchParams,
    headers: incoming.headers,
    body,
  };
}

function send(outgoing: ServerResponse, { status, headers = {}, body }: SandboxResponse): void {
  const isJson = body !== undefined && typeof body !== "string" && !(body instanceof Uint8Array);
  const payload = isJson ? JSON.stringify(body) : body;
  if (isJson) outgoing.setHeader("content-type", "application/json; charset=UTF-8");
  for (const [name, value] of Object.entries(headers)) outgoing.setHeader(name, value);
  outgoing.statusCode = status;
  outgoing.end(payload);
}
