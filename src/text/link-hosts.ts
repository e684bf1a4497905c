/** A link's label can be any address, and says nothing of where it leads. */
const LABEL = /\[[^[\]]*\]\(/g;
const ADDRESS = /(?:https?:\/\/|\bwww\.)[^\s<>"()[\]]+/gi;
const LONGEST_HOST = 50;

/** Where an address really leads: not what stands before an `@`, and look-alike letters in their `xn--` form. */
export function hostOf(address: string): string | undefined {
  const host = URL.parse(address)?.hostname.replace(/^www\.|\.$/g, "");
  // The end of a host is what names its owner.
  return host && host.length > LONGEST_HOST ? `…${host.slice(1 - LONGEST_HOST)}` : host || undefined;
}

/** Of the links in a markdown text, in order and each once. */
export function hostsIn(markdown: string): string[] {
  const addresses =
    markdown
      .replace(LABEL, "(")
      .replace(/\\(?=[_*~.-])/g, "")
      .match(ADDRESS) ?? [];
  const hosts = addresses.map((address) =>
    hostOf(address.replace(/^(?=www\.)/i, "https://").replace(/(?<![.,;:!?*~'])[.,;:!?*~']+$/, "")),
  );
  return [...new Set(hosts.filter((host) => host !== undefined))];
}
