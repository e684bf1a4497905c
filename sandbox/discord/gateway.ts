import { randomUUID } from "node:crypto";
import type { Server } from "node:http";
import { type WebSocket, WebSocketServer } from "ws";
import { z } from "zod";
import { application, BOT_TOKEN, bot, GUILD_ID, guildCreateEvent, userJson } from "./guild.ts";

const Op = { dispatch: 0, heartbeat: 1, identify: 2, presence: 3, resume: 6, invalid: 9, hello: 10, ack: 11 } as const;
const HEARTBEAT_INTERVAL_MS = 41_250;
const GUILDS_INTENT = 1 << 0;
/** Members, presences and message content, which an application has to be granted. */
const PRIVILEGED_INTENTS = (1 << 1) | (1 << 8) | (1 << 15);

const clientFrame = z.discriminatedUnion("op", [
  z.object({ op: z.literal([Op.heartbeat, Op.presence]) }),
  z.object({ op: z.literal(Op.identify), d: z.object({ token: z.string(), intents: z.int() }) }),
  z.object({ op: z.literal(Op.resume), d: z.object({ token: z.string(), session_id: z.string(), seq: z.int() }) }),
]);

interface Session {
  socket: WebSocket;
  /** Every event so far; a RESUME replays those that were missed. */
  frames: string[];
}

export class Gateway {
  readonly url: string;
  readonly #sockets: WebSocketServer;
  readonly #sessions = new Map<string, Session>();
  readonly #rejections: string[];

  constructor(server: Server, httpUrl: string, rejections: string[]) {
    this.url = httpUrl.replace(/^http/, "ws");
    this.#rejections = rejections;
    this.#sockets = new WebSocketServer({ server });
    this.#sockets.on("connection", (socket) => {
      socket.on("error", () => socket.terminate());
      socket.on("message", (data) => this.#receive(socket, String(data)));
      socket.on("close", (code) => {
        // A clean goodbye ends the session; after any other it can be resumed.
        if (code !== 1000 && code !== 1001) return;
        for (const [id, session] of this.#sessions) if (session.socket === socket) this.#sessions.delete(id);
      });
      socket.send(JSON.stringify({ op: Op.hello, d: { heartbeat_interval: HEARTBEAT_INTERVAL_MS } }));
    });
  }

  connected(): boolean {
    return [...this.#sessions.values()].some(({ socket }) => socket.readyState === socket.OPEN);
  }

  get sessionCount(): number {
    return this.#sessions.size;
  }

  broadcast(event: string, data: object): void {
    for (const session of this.#sessions.values()) dispatch(session, event, data);
  }

  dropConnections(): void {
    for (const socket of this.#sockets.clients) socket.terminate();
  }

  close(): void {
    this.dropConnections();
    this.#sockets.close();
  }

  #receive(socket: WebSocket, text: string): void {
    const frame = readFrame(text);
    if (!frame) this.#refuse(socket, 4002, "Error while decoding payload.");
    else if ("d" in frame && frame.d.token !== BOT_TOKEN) socket.close(4004, "Authentication failed.");
    else if (frame.op === Op.identify) this.#identify(socket, frame.d.intents);
    else if (frame.op === Op.resume) this.#resume(socket, frame.d.session_id, frame.d.seq);
    else if (frame.op === Op.heartbeat) socket.send(JSON.stringify({ op: Op.ack }));
  }

  #identify(socket: WebSocket, intents: number): void {
    if (intents & PRIVILEGED_INTENTS) {
      this.#refuse(socket, 4014, "Disallowed intent(s).");
      return;
    }
    const id = randomUUID();
    const session: Session = { socket, frames: [] };
    this.#sessions.set(id, session);
    dispatch(session, "READY", {
      v: 10,
      user: userJson(bot),
      application,
      guilds: [{ id: GUILD_ID, unavailable: true }],
      session_id: id,
      resume_gateway_url: this.url,
      shard: [0, 1],
    });
    if (intents & GUILDS_INTENT) dispatch(session, "GUILD_CREATE", guildCreateEvent);
  }

  #resume(socket: WebSocket, sessionId: string, lastSeen: number): void {
    const session = this.#sessions.get(sessionId);
    if (!session) {
      socket.send(JSON.stringify({ op: Op.invalid, d: false }));
      return;
    }
    session.socket = socket;
    for (const frame of session.frames.slice(lastSeen)) socket.send(frame);
    dispatch(session, "RESUMED", {});
  }

  #refuse(socket: WebSocket, code: number, reason: string): void {
    this.#rejections.push(`gateway: ${code} ${reason}`);
    socket.close(code, reason);
  }
}

function readFrame(text: string): z.infer<typeof clientFrame> | undefined {
  try {
    return clientFrame.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

function dispatch({ socket, frames }: Session, event: string, data: object): void {
  const frame = JSON.stringify({ op: Op.dispatch, t: event, s: frames.length + 1, d: data });
  frames.push(frame);
  if (socket.readyState === socket.OPEN) socket.send(frame);
}
