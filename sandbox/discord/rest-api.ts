import type { SandboxRequest, SandboxResponse } from "../loopback.ts";
import { DiscordError, Violation } from "./errors.ts";
import { BOT_TOKEN } from "./guild.ts";
import { type RateLimit, RateLimiter } from "./rate-limit.ts";
import { readBody } from "./request-body.ts";
import { botRoutes, interactionRoutes, type Routes, requireAccess } from "./routes.ts";
import type { DiscordState } from "./state.ts";

interface Route {
  name: string;
  pattern: RegExp;
  handle: Routes[string];
  needsBotToken: boolean;
}

function compile(routes: Routes, needsBotToken: boolean): Route[] {
  return Object.entries(routes).map(([name, handle]) => {
    const source = name.replace(" ", " /api/v10").replace(/:(\w+)/g, "(?<$1>[^/]+)");
    return { name, pattern: new RegExp(`^${source}$`), handle, needsBotToken };
  });
}

export function restApi(
  state: DiscordState,
  gatewayUrl: () => string,
  rateLimit: RateLimit,
): (request: SandboxRequest) => SandboxResponse {
  const routes = [...compile(botRoutes(state, gatewayUrl), true), ...compile(interactionRoutes(state), false)];
  const limiter = new RateLimiter(rateLimit);

  return (request) => {
    const line = `${request.method} ${request.path.replaceAll("%40", "@")}`;
    const route = routes.find(({ pattern }) => pattern.test(line));
    const params = route?.pattern.exec(line)?.groups ?? {};
    const { headers = {}, retryAfter } = route?.needsBotToken ? limiter.take(route.name, params.channel) : {};
    try {
      if (!route) throw new Violation(404, 0, "404: Not Found");
      if (route.needsBotToken && request.headers.authorization !== `Bot ${BOT_TOKEN}`) {
        throw new DiscordError(401, 0, "401: Unauthorized");
      }
      if (retryAfter !== undefined) {
        const body = { message: "You are being rate limited.", retry_after: retryAfter, global: false };
        return { status: 429, headers, body };
      }
      requireAccess(params, state);
      const body = route.handle({ params, query: request.query, body: readBody(request) });
      return { status: body === undefined ? 204 : 200, headers, body };
    } catch (error) {
      if (!(error instanceof DiscordError)) throw error;
      if (error instanceof Violation) state.rejections.push(`${route?.name ?? line}: ${error.reason}`);
      return { status: error.status, headers, body: error.body };
    }
  };
}
