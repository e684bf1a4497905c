import { randomUUID } from "node:crypto";
import type { IncomingMessage, Server } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { type WebSocket, WebSocketServer } from "ws";
import { z } from "zod";
import { parseJsonOr, parseOr, SlackError, Violation } from "./errors.ts";
import { APP_ID } from "./workspace.ts";

const PING_INTERVAL_MS = 10_000;
const MOST_CONNECTIONS = 10;
const GOODBYE_MS = 250;

const acknowledgement = z.object({ envelope_id: z.string(), payload: z.record(z.string(), z.unknown()).default({}) });

type OnAcknowledged = (payload: Record<string, unknown>) => void;

export class SocketMode {
  readonly #url: string;
  readonly #sockets: WebSocketServer;
  readonly #rejections: string[];
  readonly #pinger: NodeJS.Timeout;
  readonly #unusedLinks = new Set<string>();
  readonly #envelopes = new Map<string, OnAcknowledged>();

  constructor(server: Server, httpUrl: string, rejections: string[]) {
    this.#url = httpUrl.replace(/^http/, "ws");
    this.#rejections = rejections;
    const verifyClient = ({ req }: { req: IncomingMessage }): boolean => this.#unusedLinks.delete(req.url ?? "");
    this.#sockets = new WebSocketServer({ server, verifyClient });
    this.#sockets.on("connection", (socket) => {
      socket.on("error", () => socket.terminate());
      if (this.#open().length > MOST_CONNECTIONS) {
        sayGoodbye(socket, "too_many_websockets");
        return socket.close();
      }
      socket.on("message", (data) => this.#receive(String(data)));
      const hello = { type: "hello", num_connections: this.#open().length, connection_info: { app_id: APP_ID } };
      socket.send(JSON.stringify(hello));
    });
    this.#pinger = setInterval(() => {
      for (const socket of this.#open()) socket.ping();
    }, PING_INTERVAL_MS).unref();
  }

  /** An address that is good for one connection. */
  issueUrl(): string {
    const link = `/link/?ticket=${randomUUID()}`;
    this.#unusedLinks.add(link);
    return this.#url + link;
  }

  connected(): boolean {
    return this.#open().length > 0;
  }

  /** Connections take turns. With none, the envelope is lost. */
  deliver(type: "slash_commands" | "interactive", payload: object, onAcknowledged: OnAcknowledged): void {
    const id = randomUUID();
    const sockets = this.#open();
    const socket = sockets[this.#envelopes.size % sockets.length];
    this.#envelopes.set(id, onAcknowledged);
    socket?.send(JSON.stringify({ envelope_id: id, type, payload, accepts_response_payload: true }));
  }

  async refreshConnections(graceMs: number): Promise<void> {
    const sockets = this.#open();
    for (const socket of sockets) sayGoodbye(socket, "warning");
    await sleep(graceMs);
    for (const socket of sockets) sayGoodbye(socket, "refresh_requested");
    for (const socket of sockets) socket.close();
  }

  dropConnections(): void {
    for (const socket of this.#sockets.clients) socket.terminate();
  }

  /** Waits a moment for goodbyes, since Bolt's `stop()` returns before its socket has closed. */
  async close(): Promise<void> {
    clearInterval(this.#pinger);
    await Promise.race([new Promise((resolve) => this.#sockets.close(resolve)), sleep(GOODBYE_MS)]);
    this.dropConnections();
  }

  #open(): WebSocket[] {
    return [...this.#sockets.clients].filter((socket) => socket.readyState === socket.OPEN);
  }

  #receive(text: string): void {
    try {
      const { envelope_id, payload } = parseOr("invalid_frame", acknowledgement, parseJsonOr("invalid_frame", text));
      const onAcknowledged = this.#envelopes.get(envelope_id);
      if (!onAcknowledged) throw new Violation("unknown_envelope");
      onAcknowledged(payload);
    } catch (error) {
      if (!(error instanceof SlackError)) throw error;
      this.#rejections.push(`acknowledgement: ${error.reason}`);
    }
  }
}

function sayGoodbye(socket: WebSocket, reason: string): void {
  if (socket.readyState === socket.OPEN) socket.send(JSON.stringify({ type: "disconnect", reason }));
}
