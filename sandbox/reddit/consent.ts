import type { SandboxResponse } from "../loopback.ts";
import { randomId } from "./ids.ts";
import { httpError } from "./wire/errors.ts";

const CODE_LIFETIME_MS = 600_000;

interface Consent {
  scopes: string[];
  /** Only then is there a refresh token. */
  permanent: boolean;
}

/** The page on which the bot's account allows an app, and the one-time codes that it hands out. */
export class ConsentPage {
  /** As registered for the app. */
  redirectUri = "http://localhost:8080";
  /** What the person clicks. */
  allows = true;
  readonly #clientId: string;
  readonly #knownScopes: string[];
  readonly #codes = new Map<string, Consent & { expiresAt: number }>();

  constructor(clientId: string, knownScopes: string[]) {
    this.#clientId = clientId;
    this.#knownScopes = knownScopes;
  }

  /** The visit and the click in one. */
  visit(query: Record<string, string>): SandboxResponse {
    if (query.client_id !== this.#clientId || query.redirect_uri !== this.redirectUri) return httpError(400);
    const back = new URLSearchParams({ state: query.state ?? "", ...this.#outcome(query) });
    return { status: 302, headers: { location: `${this.redirectUri}?${back}#_` } };
  }

  redeem({ code = "", redirect_uri }: Record<string, string>): Consent | undefined {
    const consent = this.#codes.get(code);
    this.#codes.delete(code);
    return consent && consent.expiresAt > Date.now() && redirect_uri === this.redirectUri ? consent : undefined;
  }

  #outcome({ response_type, state, scope = "", duration }: Record<string, string>): Record<string, string> {
    const scopes = scope.split(/[ ,]/);
    if (response_type !== "code") return { error: "unsupported_response_type" };
    if (!state) return { error: "invalid_request" };
    if (!scopes.every((one) => this.#knownScopes.includes(one))) return { error: "invalid_scope" };
    if (!this.allows) return { error: "access_denied" };
    const code = `sandbox-reddit-code-${randomId(24)}`;
    this.#codes.set(code, { scopes, permanent: duration === "permanent", expiresAt: Date.now() + CODE_LIFETIME_MS });
    return { code };
  }
}
