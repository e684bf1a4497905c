import type { SandboxResponse } from "../../loopback.ts";
import type { Store } from "../store.ts";
import type { Throttle } from "../throttles.ts";

export interface Call {
  store: Store;
  /** The query and the form. */
  params: Record<string, string>;
}

export interface Route {
  method: string;
  /** Matched without a trailing slash. Its groups are passed to `answer`. */
  path: RegExp;
  /** The OAuth scope that it needs. */
  scope: string;
  /** Also served without an access token. */
  isPublic?: boolean;
  answer(call: Call, ...groups: string[]): SandboxResponse;
  /** Answers a throttled write. Default: the error alone, in `json.errors`. */
  throttled?(call: Call, throttle: Throttle): SandboxResponse;
}
