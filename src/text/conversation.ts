import { wordsOf } from "./words.ts";

// These words never flag anything. They only decide whether a text that is repeated is spared as ordinary talk.

/** Below this many words, people say the same thing by chance. */
export const REMARK_WORDS = 12;

const anyOf = (...patterns: string[]): RegExp => new RegExp(String.raw`\b(?:${patterns.join("|")})\b`);

const PITCH = anyOf(
  // It asks for attention,
  String.raw`subscri\w+|follow(?:ers)?|upvote|donate|visit|click|download|register|sign ?up|join|check (?:\w+ ){0,2}out`,
  "(?:like|share) (?:this|my|our) (?:comment|post|page)",
  "(?:my|our) (?:\\w+ ){0,2}(?:channel|page|profile|bio|videos?|stream|music|songs?|blog|site|website|shop|store|app|server)",
  // offers a way to get in touch,
  "(?:dm|pm|message|text|contact|add|inbox) (?:me|him|her|us)|telegram|whatsapp|snapchat|instagram|onlyfans",
  // or speaks of money. The last is a wallet's address.
  String.raw`free|buy|earn|cash|money|profits?|discount|coupon|promo|giveaway|airdrop|crypto|bitcoin|(?=[a-z]*\d)[a-z\d]{26,}`,
);

const SHORT = 40;
const THANKS = /^(?:thanks|thank you|thx) for /;
const COURTESY = anyOf("thanks?|thx|sorry|congrats|congratulations|happy|welcome|luck|love|agree|same");

/** Whether a comparable text has a word that adverts use. Only English words are known. */
export function isPitch(comparable: string): boolean {
  // "Thanks for the giveaway" answers one.
  return PITCH.test(comparable) && !(comparable.length < SHORT && THANKS.test(comparable));
}

export function isCourtesy(comparable: string): boolean {
  return COURTESY.test(comparable);
}

/** A few words that sell nothing, such as thanks or a saying. */
export function isRemark(comparable: string): boolean {
  return wordsOf(comparable).length < REMARK_WORDS && !isPitch(comparable);
}
