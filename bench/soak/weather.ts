import type { Gateway } from "../../sandbox/devvit/gateway.ts";
import type { Mishap } from "../../sandbox/faults.ts";
import type { SandboxRequest, SandboxResponse } from "../../sandbox/loopback.ts";
import type { Sandboxes } from "../../sandbox/sandboxes.ts";
import { Dice } from "./dice.ts";
import { processBehind } from "./fleet.ts";
import type { Plan } from "./plan.ts";
import { type Call, PLATFORMS, type Platform } from "./records.ts";

const FAILURES = ["429", "5xx", "hang", "expired token", "lost answer"] as const;
type Failure = (typeof FAILURES)[number];
type Service = "reddit" | Platform;

const DROPPED_TRIGGERS = 1 / 20;
const REPEATED_TRIGGERS = 1 / 20;
const LATEST_TRIGGER_MS = 1500;
const FAILING_PLUGIN_CALLS = 0.02;

const PAUSE_S = 1;
const THROTTLED: SandboxResponse = {
  status: 429,
  headers: { "retry-after": String(PAUSE_S) },
  body: { message: "You are being rate limited.", retry_after: PAUSE_S, global: false },
};
const TOKEN_REFUSED: Record<Platform, SandboxResponse> = {
  discord: { status: 401, body: { message: "401: Unauthorized", code: 0 } },
  slack: { status: 200, body: { ok: false, error: "token_expired" } },
};
const PRIVATE_REPLY = /^POST .*(\/webhooks\/|\/response\/|postEphemeral)/;

/** Makes a share of all calls to the three services fail, while `stormy`. */
export class Weather {
  stormy = false;
  readonly calls: Call[] = [];
  readonly failures = new Map<Failure, number>();
  readonly triggers = { fired: 0, dropped: 0, repeated: 0 };
  callsInStorm = 0;
  unansweredReplies = 0;
  readonly #stage: Sandboxes;
  readonly #plan: Plan;

  constructor(stage: Sandboxes, plan: Plan) {
    this.#stage = stage;
    this.#plan = plan;
    for (const service of ["reddit", ...PLATFORMS] as const) {
      const dice = new Dice(plan.seed, service);
      const server = (service === "reddit" && stage.gateway) || stage[service];
      server.faults.otherwise = (request) => this.#meet(service, request, dice);
    }
    if (stage.gateway) this.#troubleTheConnector(stage.gateway);
  }

  /** Besides the gateway, its triggers fail, and so do the calls that the connector itself makes. */
  #troubleTheConnector(gateway: Gateway): void {
    const [triggers, calls] = [new Dice(this.#plan.seed, "triggers"), new Dice(this.#plan.seed, "plugins")];
    gateway.deliveries = () => {
      const times = triggers.chance(DROPPED_TRIGGERS) ? 0 : triggers.chance(REPEATED_TRIGGERS) ? 2 : 1;
      this.triggers.fired++;
      if (times !== 1) this.triggers[times === 0 ? "dropped" : "repeated"]++;
      return Array.from({ length: times }, () => triggers.between(0, LATEST_TRIGGER_MS));
    };
    this.#stage.reddit.faults.otherwise = () =>
      this.stormy && calls.chance(FAILING_PLUGIN_CALLS)
        ? this.#mishapFor(calls.pick(["5xx", "lost answer"]), "reddit", calls)
        : undefined;
  }

  #meet(service: Service, request: SandboxRequest, dice: Dice): Mishap | undefined {
    const { method, path } = request;
    const failure = this.stormy && dice.chance(this.#plan.failureShare) ? dice.pick(FAILURES) : undefined;
    if (this.stormy) this.callsInStorm++;
    if (service === "reddit" && !path.endsWith("access_token")) {
      const pauseMs = failure === "429" ? PAUSE_S * 1000 : undefined;
      const isWrite = this.#stage.gateway ? request.body.includes('"writeId"') : method === "POST";
      this.calls.push({ process: processBehind(request), at: Date.now(), isWrite, pauseMs });
    }
    if (!failure) return undefined;
    this.failures.set(failure, (this.failures.get(failure) ?? 0) + 1);
    const mishap = this.#mishapFor(failure, service, dice);
    if ((mishap?.afterHandling || mishap?.delayMs) && PRIVATE_REPLY.test(`${method} ${path}`)) this.unansweredReplies++;
    return mishap;
  }

  #mishapFor(failure: Failure, service: Service, dice: Dice): Mishap | undefined {
    const serverError = (): SandboxResponse => ({ status: dice.pick([500, 502, 503, 504]), body: "Server error" });
    switch (failure) {
      case "429":
        return { respond: THROTTLED };
      case "5xx":
        return { respond: serverError() };
      case "hang":
        // Most are short. Half take effect only at their end, when the caller may have given up or died.
        return { delayMs: 1 + dice.between(0, 1) ** 4 * this.#plan.longestHangMs, afterHandling: dice.chance(0.5) };
      case "lost answer":
        return { afterHandling: true, ...(dice.chance(0.5) ? { drop: true } : { respond: serverError() }) };
      case "expired token":
        if (service !== "reddit") return { respond: TOKEN_REFUSED[service] };
        if (this.#stage.gateway) return { respond: { status: 401 } };
        this.#stage.reddit.expireTokens();
        return undefined;
    }
  }
}
