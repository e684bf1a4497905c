import { DefaultRestOptions, type RESTOptions } from "discord.js";

/**
 * Encodes an upload before discord.js sends it. All copies of undici in a process share the connections of the one that
 * was loaded first, and Slack's copy cannot send discord.js's forms.
 */
export const makeRequest: RESTOptions["makeRequest"] = async (url, init) => {
  if (!((init.body as unknown) instanceof FormData)) return DefaultRestOptions.makeRequest(url, init);
  const encoded = new Response(init.body as unknown as FormData);
  const headers = { ...(init.headers as Record<string, string>), ...Object.fromEntries(encoded.headers) };
  return DefaultRestOptions.makeRequest(url, { ...init, headers, body: await encoded.bytes() });
};
