import { wordsOf } from "./words.ts";

// These words never flag anything. They only decide whether a text that is repeated is spared as ordinary talk.

/** Below this many words, people say the same thing by chance. A proverb can be longer. */
const WORDS = { remark: 12, saying: 17 };

/** "I'll check it out" asks nothing of anyone. */
const anyOf = (patterns: string[], flags = ""): RegExp =>
  new RegExp(String.raw`\b(?<!\b(?:ill|i will|id|gonna) )(?:${patterns.join("|")})\b`, flags);

const PITCH = anyOf([
  // It asks for attention,
  String.raw`subscri\w+|check (?:\w+ ){0,2}out|(?:like|share) (?:this|my|our) (?:comment|post|page)`,
  String.raw`(?:my|our) (?:\w+ ){0,2}(?:channel|page|profile|bio|videos?|stream|music|songs?|blog|site|website|shop|store|app|server)`,
  // offers a way to get in touch,
  "(?:follow|dm|pm|message|text|contact|add|inbox) (?:me|him|her|us)|telegram|whatsapp|onlyfans",
  // or a bargain. The last is a wallet's address.
  String.raw`discount|coupon|promo|giveaway|airdrop|(?=[a-z]*\d)[a-z\d]{26,}`,
]);

/** Everyday words too, so it takes two of them. */
const HINT = anyOf(
  [
    "follow(?:ers)?|upvote|donate|visit|click|download|register|sign ?up|join|snapchat|instagram",
    "free|buy|cheap|earn|win|cash|money|profits?|crypto|bitcoin",
  ],
  "g",
);

const THANKS = /^(?:\w+ )?(?:thanks|thank you|thx)\b/;
const COURTESY = /\b(?:thanks?|thx|sorry|congrats|congratulations|happy|welcome|luck|love|agree|same)\b/;
const PERSONAL = /\b(?:i|im|ive|me|my|we|us|our)\b|\d/;

/** Whether a comparable text has words that adverts use. Only English words are known. */
export function isPitch(comparable: string): boolean {
  if (!PITCH.test(comparable) && new Set(comparable.match(HINT)).size < 2) return false;
  // "Thanks for the giveaway" answers one.
  return !(THANKS.test(comparable) && wordsOf(comparable).length < WORDS.remark);
}

/** It exclaims, or speaks to the reader, which headlines seldom do. */
export function callsOut(title: string): boolean {
  return /!|\byour?\b/.test(title);
}

export function isCourtesy(comparable: string): boolean {
  return COURTESY.test(comparable);
}

/** A few words that sell nothing, such as thanks. */
export function isRemark(comparable: string): boolean {
  return wordsOf(comparable).length < WORDS.remark && !isPitch(comparable);
}

/** A remark, or a sentence that sells nothing and could be anybody's. */
export function mayBeSaying(comparable: string): boolean {
  const longest = WORDS[PERSONAL.test(comparable) ? "remark" : "saying"];
  return wordsOf(comparable).length < longest && !isPitch(comparable);
}
