/** Gives back what a person typed after a command, without Slack's wrapping of links and mentions and its entities. */
export function typedText(sent: string): string {
  return sent
    .replace(/<([@#])\w+\|([^<>]*)>/g, "$1$2")
    .replace(/<((?:https?|mailto):[^<>|]*)(?:\|[^<>]*)?>/g, "$1")
    .replaceAll("&lt;", "<")
    .replaceAll("&gt;", ">")
    .replaceAll("&amp;", "&");
}
