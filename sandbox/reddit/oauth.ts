import type { SandboxResponse } from "../loopback.ts";
import { ConsentPage } from "./consent.ts";
import { randomId } from "./ids.ts";
import { BOT_NAME } from "./model.ts";
import { httpError } from "./wire/errors.ts";

/** Distinctive, so that a test can search logs for them. Access tokens start with "sandbox-reddit-access-". */
export const CREDENTIALS = {
  clientId: "sandbox-reddit-client-id",
  clientSecret: "sandbox-reddit-client-secret-k7q2",
  password: "sandbox-reddit-password-x9m4",
  refreshToken: "sandbox-reddit-refresh-token-v3z8",
} as const;

const LIFETIME_SECONDS = 86_400;
const SCOPES =
  "edit flair history identity modcontributors modflair modlog modmail modnote modposts modwiki mysubreddits privatemessages read report submit wikiedit wikiread";

/** Grants access tokens and recognises them. */
export class OAuth {
  /** Of the tokens that the refresh token gives. */
  refreshScopes = SCOPES.split(" ");
  readonly consent = new ConsentPage(CREDENTIALS.clientId, SCOPES.split(" "));
  readonly #tokens = new Map<string, { expiresAt: number; scopes: string[] }>();

  grant(authorization: string | undefined, form: Record<string, string>): SandboxResponse {
    const client = Buffer.from(credential("basic", authorization), "base64").toString();
    if (client !== `${CREDENTIALS.clientId}:${CREDENTIALS.clientSecret}`) return httpError(401);

    if (form.grant_type === "password") {
      const isBot = form.username?.toLowerCase() === BOT_NAME && form.password === CREDENTIALS.password;
      return isBot ? this.#issue({ scope: "*" }) : { status: 200, body: { error: "invalid_grant" } };
    }
    if (form.grant_type === "refresh_token") {
      if (form.refresh_token !== CREDENTIALS.refreshToken) return httpError(400);
      return this.#issue({ refresh_token: CREDENTIALS.refreshToken, scope: this.refreshScopes.join(" ") });
    }
    if (form.grant_type === "authorization_code") {
      const consent = this.consent.redeem(form);
      if (!consent) return { status: 200, body: { error: "invalid_grant" } };
      const scope = consent.scopes.join(" ");
      if (!consent.permanent) return this.#issue({ scope });
      this.refreshScopes = consent.scopes;
      return this.#issue({ refresh_token: CREDENTIALS.refreshToken, scope });
    }
    return { status: 200, body: { error: "unsupported_grant_type" } };
  }

  /** Undefined for a token that is not accepted. `*` stands for every scope. */
  scopesOf(authorization: string | undefined): string[] | undefined {
    const token = this.#tokens.get(credential("bearer", authorization));
    return token && token.expiresAt > Date.now() ? token.scopes : undefined;
  }

  expireTokens(): void {
    this.#tokens.clear();
  }

  #issue(fields: { scope: string; refresh_token?: string }): SandboxResponse {
    const token = `sandbox-reddit-access-${randomId(24)}`;
    this.#tokens.set(token, { expiresAt: Date.now() + LIFETIME_SECONDS * 1000, scopes: fields.scope.split(" ") });
    return {
      status: 200,
      body: { access_token: token, token_type: "bearer", expires_in: LIFETIME_SECONDS, ...fields },
    };
  }
}

function credential(scheme: string, authorization = ""): string {
  const [given = "", value = ""] = authorization.split(" ");
  return given.toLowerCase() === scheme ? value : "";
}
