/**
 * Gives back what a person typed after a command, without Slack's wrapping of links and mentions and its entities.
 * A channel or a user group keeps its id, as in `#spam (C0123456789)`, since nothing else could identify it.
 */
export function typedText(sent: string): string {
  return sent
    .replace(/<@\w+\|([^<>]*)>/g, "@$1")
    .replace(/<(?:#|!subteam\^)(\w+)(?:\|@?([^<>]*))?>/g, (wrapped, id: string, name?: string) => {
      const sign = wrapped.startsWith("<#") ? "#" : "@";
      return name ? `${sign}${name} (${id})` : sign + id;
    })
    .replace(/<((?:https?|mailto):[^<>|]*)(?:\|[^<>]*)?>/g, "$1")
    .replaceAll("&lt;", "<")
    .replaceAll("&gt;", ">")
    .replaceAll("&amp;", "&");
}
