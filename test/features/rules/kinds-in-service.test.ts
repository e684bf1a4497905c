import { expect, test } from "vitest";
import { createWorld, MOD, minutesAgo } from "../../support/world.ts";

test("each kind of rule, run by the service, reports the author that it describes and nobody else", async () => {
  const world = await createWorld({ hurried: ["rule-pages"] });
  const { site } = world;
  const thread = site.post({ subreddit: "FreeKarma", author: "someone", title: "Old", createdAt: minutesAgo(9000) });
  const words = [
    "oak",
    "birch trees",
    "ivy on walls",
    "a pond",
    "tulips",
    "my hedge",
    "seeds",
    "compost",
    "frost",
    "bees",
  ];
  const earlier = (count, make) => {
    for (let at = 0; at < count; at++) make(at, minutesAgo(900 - at));
  };
  const blog = (author, domain) => (at, createdAt) =>
    site.post({ subreddit: "Elsewhere", author, title: words[at], url: `https://${domain}/${at}`, createdAt });
  earlier(9, blog("promoter", "x.com"));
  earlier(9, blog("viewer", "netflix.com"));
  earlier(1, (_, createdAt) =>
    site.comment({ parent: thread.fullname, author: "farmer", body: "upvote me", createdAt }),
  );
  earlier(2, (_, createdAt) => world.comment("parrot", "Buy my plant food", { createdAt }));
  earlier(10, (at, createdAt) => world.comment("talker", words[at], { createdAt }));
  world.past("troll", "xxx.x");
  site.account("newcomer", { postKarma: -5, commentKarma: 0 });

  const kinds = {
    promoter: { kind: "attribution", criteria: [{ window: 100, threshold: "> 50%", domains: ["x.com"] }] },
    farmer: { kind: "recentActivity", thresholds: [{ subreddits: ["freekarma"] }] },
    parrot: { kind: "repeatActivity", threshold: ">= 3" },
    talker: { kind: "history", criteria: [{ window: 100, comment: "> 10" }] },
    newcomer: { kind: "author", include: [{ totalKarma: "< 0" }] },
    inviter: { kind: "regex", criteria: [{ regex: "/discord\\.gg/" }] },
    troll: { kind: "userScore", threshold: ">= 0.5" },
  };
  const checks = Object.values(kinds).map((rule) => ({
    name: rule.kind,
    kind: "comment",
    postTrigger: "next",
    rules: [rule],
    actions: [{ kind: "report", content: "{{check}}" }],
  }));
  site.editWiki("Plants", "rules", JSON.stringify({ polling: ["newComm"], checks }), MOD);
  await world.startWith("rules.wikiPage rules", "repeats.comments.enabled off");
  await expect.poll(() => world.ask("/rules show")).toContain("Version 1");

  const bodies = { parrot: "Buy my plant food", inviter: "Join discord.gg/abc" };
  const authors = new Map(
    [...Object.keys(kinds), "viewer"].map((author) => [
      world.comment(author, bodies[author] ?? `Hello from ${author}`).fullname,
      author,
    ]),
  );
  const reports = () =>
    world.reddit.requests
      .filter(({ path }) => path.includes("api/report"))
      .map(({ params }) => `${authors.get(params.id ?? params.thing_id)} ${params.reason}`);
  await expect.poll(() => reports().length).toBeGreaterThanOrEqual(checks.length);
  await world.settle();
  expect(reports().sort()).toEqual(
    Object.entries(kinds)
      .map(([author, { kind }]) => `${author} ${kind}`)
      .sort(),
  );
});
