const graphemes = new Intl.Segmenter();

/** At most `limit` UTF-16 units, ending in an ellipsis if anything was cut, and never inside a character. */
export function shorten(text: string, limit: number): string {
  if (text.length <= limit) return text;
  if (limit < 1) return "";
  const cut = graphemes.segment(text.slice(0, limit + 1)).containing(limit - 1)?.index ?? 0;
  return `${text.slice(0, cut).trimEnd()}…`;
}

/** The longest start of `text` that `fits` accepts. */
export function fitText(text: string, fits: (text: string) => boolean): string {
  if (fits(text)) return text;
  let [fitting, tooLong] = [0, text.length];
  while (tooLong - fitting > 1) {
    const middle = (fitting + tooLong) >> 1;
    if (fits(shorten(text, middle))) fitting = middle;
    else tooLong = middle;
  }
  return shorten(text, fitting);
}

/** Never ends in half a character. */
export function truncate(text: string | undefined, length: number): string | undefined {
  return text?.slice(0, length).replace(/[\ud800-\udbff]$/, "");
}
