import { siteOf } from "./links.ts";

/** Works of reference and hosts of reaction pictures, where nobody gains from a visit. */
const ORDINARY_SITE =
  /(?:^|\.)(?:wiki(?:pedia|media|how|quote)\.org|wiktionary\.org|archive\.org|xkcd\.com|knowyourmeme\.com|tvtropes\.org|urbandictionary\.com|imdb\.com|stackoverflow\.com|developer\.mozilla\.org|giphy\.com|tenor\.com|reddithelp\.com|redditinc\.com|(?:gov|edu)(?:\.[a-z]{2})?)$/;
/** A site's bare name, as people say it in a sentence. */
const HOUSEHOLD_NAME = /^(?:google|youtube|amazon|ebay|facebook|instagram|twitter|x|imgur|github|netflix)\.com$/;
const RICKROLL = "youtube.com/watch?v=dqw4w9wgxcq";
const REDDIT = /^(?:reddit\.com|(?:\w+\.)?redd\.it)$/;
const REDDIT_THREAD = /^redd\.it\/|\/(?:comments|s)\//;
const CLIP =
  /^(?:youtube\.com\/watch|vimeo\.com\/\d|(?:twitter|x)\.com\/\w+\/status|(?:\w+\.)?(?:imgur|gfycat|streamable)\.com\/)|\.(?:gifv?|jpe?g|png|mp4)$/;
const HEADLINE_OR_DATE = /(?:[a-z\d]+[-_]){4}[a-z\d]|\/20\d\d\/\d\d?\/|\d{7}|\/(?:news|articles?|doi)\//;

/** Posting it again and again promotes nothing. A thread on Reddit can be somebody's advert. */
export function isOrdinaryLink(link: string): boolean {
  if (isOnReddit(link)) return !REDDIT_THREAD.test(link);
  return ORDINARY_SITE.test(siteOf(link)) || HOUSEHOLD_NAME.test(link) || link === RICKROLL;
}

export function isOnReddit(link: string): boolean {
  return REDDIT.test(siteOf(link));
}

/** Each upload gets a new address, even of the same file. */
export function isUpload(link: string): boolean {
  return isOnReddit(link) || /^(?:i\.)?imgur\.com$/.test(siteOf(link));
}

/** A video, a picture or a tweet. Whatever is going round is passed on by many. */
export function isClip(link: string): boolean {
  return CLIP.test(link);
}

/** By the look of its address. */
export function isArticle(link: string): boolean {
  return !isOnReddit(link) && HEADLINE_OR_DATE.test(link.slice(siteOf(link).length, 300));
}
