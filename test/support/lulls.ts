const LISTINGS = /\/(comments|about\/modqueue)$/;
const READING = ["subreddit", "thing", "commentsOn", "account", "wikiPage", "bans", "userFlair"];
const LULL_AFTER_MS = 400;
const SLOWEST_ANSWER_MS = 900;

/**
 * Polls that find nothing are the suite's largest cost. So while nothing happens on Reddit, it is slow to deliver its
 * listings. A change made through the returned `site`, a write by the bot or `stir` ends that at once.
 */
export function slowInLulls({ site, faults }) {
  let stirredAt = Date.now();
  let next = Promise.withResolvers();
  const stir = () => {
    stirredAt = Date.now();
    next.resolve();
    next = Promise.withResolvers();
  };
  faults.otherwise = ({ method, path }) => {
    if (method === "POST") stir();
    if (!LISTINGS.test(path) || Date.now() - stirredAt < LULL_AFTER_MS) return undefined;
    return { afterHandling: true, delayMs: SLOWEST_ANSWER_MS, until: next.promise };
  };
  const watched = new Proxy(site, {
    get(_, name) {
      if (typeof site[name] !== "function") return site[name];
      return (...values) => {
        if (!READING.includes(name)) stir();
        return site[name](...values);
      };
    },
  });
  return { site: watched, stir };
}
