import type { SandboxResponse } from "../../loopback.ts";

export interface Envelope {
  kind: string;
  data: Record<string, unknown>;
}

export function listingResponse(children: Envelope[], after: string | null = null): SandboxResponse {
  const data = { after, dist: children.length, modhash: null, geo_filter: "", children, before: null };
  return { status: 200, body: { kind: "Listing", data } };
}
