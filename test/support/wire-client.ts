import type { RedditSandbox } from "../../sandbox/reddit/server.ts";

export interface Answer {
  status: number;
  headers: Headers;
  // biome-ignore lint/suspicious/noExplicitAny: tests assert on raw wire JSON, whose shape is the thing under test
  body: any;
}

type Params = Record<string, string>;

/** A bare client, for looking at the sandbox's answers as they are on the wire. It never follows a redirect. */
export class WireClient {
  readonly #sandbox: RedditSandbox;
  #token = "";

  constructor(sandbox: RedditSandbox) {
    this.#sandbox = sandbox;
  }

  /** Uses the password grant unless `form` overrides it, and keeps the token for later calls. */
  async signIn(form: Params = {}, secret = this.#sandbox.env.REDDIT_CLIENT_SECRET): Promise<Answer> {
    const { REDDIT_CLIENT_ID: id, REDDIT_USERNAME: username, REDDIT_PASSWORD: password } = this.#sandbox.env;
    const grant = { grant_type: "password", username, password, ...form };
    const answer = await this.#send("/api/v1/access_token", `Basic ${btoa(`${id}:${secret}`)}`, grant);
    this.#token = answer.body.access_token ?? this.#token;
    return answer;
  }

  get(path: string, query: Params = {}): Promise<Answer> {
    return this.#send(`${path}?${new URLSearchParams({ raw_json: "1", ...query })}`, `bearer ${this.#token}`);
  }

  post(path: string, form: Params): Promise<Answer> {
    return this.#send(`${path}?raw_json=1`, `bearer ${this.#token}`, { api_type: "json", ...form });
  }

  /** The `data` of each child of a listing. */
  async list(path: string, query: Params = {}): Promise<Record<string, unknown>[]> {
    const { body } = await this.get(path, query);
    return body.data.children.map((child: { data: Record<string, unknown> }) => child.data);
  }

  async #send(path: string, authorization: string, form?: Params): Promise<Answer> {
    const response = await fetch(`${this.#sandbox.url}${path}`, {
      method: form ? "POST" : "GET",
      headers: { authorization, "user-agent": "node:modroom-sandbox:1 (by /u/modroom_bot)" },
      body: form && new URLSearchParams(form),
      redirect: "manual",
    });
    const isJson = response.headers.get("content-type")?.startsWith("application/json");
    const text = await response.text();
    return { status: response.status, headers: response.headers, body: isJson && text ? JSON.parse(text) : text };
  }
}
