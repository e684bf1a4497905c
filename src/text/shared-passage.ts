/** Any passage of twice this length holds a whole piece. */
const PIECE = 14;

/**
 * The two longest passages that two texts share, longest first. A sentence put before, after or into a copy leaves no
 * more than two, whereas a form that is filled in differently falls into many.
 */
export function sharedPassages(a: string, b: string): string[] {
  const passages: string[] = [];
  let [usedOfA, usedOfB] = [0, 0];
  for (let at = 0; at + PIECE <= a.length; at = Math.max(at + PIECE, usedOfA)) {
    const found = b.indexOf(a.slice(at, at + PIECE), usedOfB);
    if (found < 0) continue;
    const shift = found - at;
    let [start, end] = [at, at + PIECE];
    while (start > usedOfA && start + shift > usedOfB && a[start - 1] === b[start - 1 + shift]) start--;
    while (end < a.length && a[end] === b[end + shift]) end++;
    // A stock phrase that is met out of turn must not use up the rest of the other text.
    if (end - start < 2 * PIECE) continue;
    passages.push(a.slice(start, end));
    [usedOfA, usedOfB] = [end, end + shift];
  }
  return passages.sort((one, other) => other.length - one.length).slice(0, 2);
}
