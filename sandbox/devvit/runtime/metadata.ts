import { OPTIONS_HEADER, type RuntimeOptions } from "../protocol.ts";

/** What the SDK sends with each call: the headers of the request that it is serving. */
export type Metadata = Record<string, { values: string[] } | undefined>;

export function headerIn(metadata: Metadata, name: string): string {
  return metadata[name]?.values[0] ?? "";
}

export function optionsIn(metadata: Metadata): RuntimeOptions {
  return JSON.parse(headerIn(metadata, OPTIONS_HEADER));
}
