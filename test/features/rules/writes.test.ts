import { expect, test } from "vitest";
import { cardsWith, onWord, putInForce, ruledWorld, setting } from "../../support/ruled-world.ts";

const sent = (world, path) =>
  world.reddit.requests
    .filter((request) => request.method === "POST" && request.path.endsWith(path))
    .map(({ params }) => params);

test("messages, posts and approved users reach Reddit once, and not while they are held back", async () => {
  const marked = { sticky: true, lock: true, nsfw: true };
  const world = await ruledWorld([
    onWord("mail", [
      { kind: "message", asSubreddit: true, title: "On {{item.title}}", content: "You wrote {{item.title}}" },
      { kind: "message", to: "/r/{{item.subreddit}}", content: "For the team" },
    ]),
    onWord("partner", [{ kind: "message", to: "r/Log", content: "For another team" }]),
    onWord("post", [{ kind: "submission", title: "From {{item.author}}", content: "{{item.title}}", ...marked }]),
    onWord("link", [{ kind: "submission", title: "Seen", url: "{{item.permalink}}", targets: "r/Log" }]),
    onWord("trust", [{ kind: "contributor", action: "add" }]),
    onWord("doubt", [{ kind: "contributor", action: "remove" }], { authorIs: { isContributor: true } }),
    onWord("fine", [{ kind: "approve", targets: ["self", "parent"] }]),
  ]);
  const { site, reddit } = world;
  site.addSubreddit("Log");
  const lost = { times: 1, afterHandling: true, respond: { status: 500 } };
  for (const match of [/POST.*api\/friend/, /POST.*sticky/]) reddit.faults.add({ match, ...lost });
  reddit.faults.add({ match: /POST.*conversations$/, ...lost, times: 2 });
  reddit.faults.add({ match: /POST.*api\/submit/, times: 1, afterHandling: true, drop: true });
  world.comment("Mail_Er", "mail [a](b) u/spez");
  world.comment("Post_Er", "post *now*");
  world.comment("friend", "doubt");
  await expect.poll(() => sent(world, "/submit")).toHaveLength(1);
  world.comment("friend", "trust");
  await expect.poll(() => sent(world, "/friend")).toHaveLength(1);
  await world.stop();
  await world.start();

  await world.cardsSay("sent modmail and sent a message");
  await world.cardsSay("made a post");
  await world.cardsSay("made the author an approved user");
  await world.settle();
  expect(sent(world, "/conversations")).toMatchObject([
    {
      to: "Mail_Er",
      subject: expect.stringMatching(/^On mail \[a\]\(b\) u\/spez \[\w{8}\]$/),
      body: expect.stringContaining(String.raw`You wrote mail \[a\](b) u\/spez`),
    },
    expect.not.objectContaining({ to: expect.anything() }),
  ]);
  const [{ id }] = await world.rows("select created->>'id' as id from actions where request->>'type' = 'submit'");
  expect(site.thing(id)).toMatchObject({
    title: "From Post_Er",
    body: expect.stringContaining(String.raw`post \*now\*`),
    distinguished: "moderator",
    stickied: true,
    locked: true,
    nsfw: true,
  });
  expect([sent(world, "/submit").length, sent(world, "/friend").length, cardsWith(world, "could not")]).toEqual([
    1,
    1,
    [],
  ]);
  expect([...site.subreddit("Plants").approvedUsers.keys()]).toEqual(["friend"]);

  world.comment("friend", "trust again");
  await world.cardsSay("did not make the author an approved user: they are one already");
  world.comment("friend", "doubt again");
  const linked = world.comment("linker", "link");
  // This one is lost on its way there, and must not be taken for either of the first two.
  reddit.faults.add({ match: /POST.*conversations$/, times: 1, respond: { status: 500 } });
  world.comment("neighbour", "partner");
  const thread = site.post({ subreddit: "Plants", author: "asker", title: "A question" });
  const fine = site.comment({ parent: thread.fullname, author: "helper", body: "fine" });
  await world.cardsSay("removed the author as an approved user");
  await world.settle();
  expect(site.subreddit("Plants").approvedUsers.size).toBe(0);
  expect(sent(world, "/submit")[1]).toMatchObject({ sr: "Log", kind: "link", url: expect.stringContaining(linked.id) });
  expect(sent(world, "/conversations")[2]).toMatchObject({ to: "r/Log", isAuthorHidden: "false" });
  expect([fine.approvedBy, thread.approvedBy]).toEqual(Array(2).fill(world.env.REDDIT_USERNAME));

  const before = world.writes();
  const tryAll = (author) => ["mail", "post", "trust"].map((word) => world.comment(author + word, word));
  await setting(world, "observeOnly on");
  tryAll("observed");
  await expect.poll(() => cardsWith(world, "Observe-only: Modroom would have")).toHaveLength(3);
  await world.settle();
  await setting(world, "observeOnly off");
  await world.ask("/modroom pause");
  tryAll("paused");
  await expect.poll(() => cardsWith(world, "Paused: Modroom would have")).toHaveLength(3);
  await world.settle();
  await world.ask("/modroom resume");
  expect(world.writes()).toEqual(before);

  site.setBotPermissions("Plants", ["posts"]);
  tryAll("refused");
  await world.cardsSay('needs the "Manage Mod Mail" permission');
  await world.cardsSay('needs the "Manage Users" permission');
});

test("reposts are found on Reddit by title and address, and so are their comments", async () => {
  const report = { kind: "report", content: "{{rules.again.closestSameness}}% {{rules.again.closestSummary}}" };
  const reposts = ["submission", "comment"].map((kind) => ({
    name: `Repost of a ${kind}`,
    kind,
    rules: [{ name: "again", kind: "repost" }],
    actions: [report],
  }));
  const world = await ruledWorld(reposts);
  const { site } = world;
  const title = "My fern has grown a new leaf at last";
  const original = site.post({ subreddit: "Ferns", author: "first", title });
  site.post({ subreddit: "Ferns", author: "first", title: "Read this long article", url: "https://news.example/a" });
  const joke = "Turning over a new leaf, I see";
  for (let other = 0; other < 25; other++)
    site.comment({ parent: original.fullname, author: "fan", body: `Nice ${other}` });
  site.comment({ parent: original.fullname, author: "wit", body: joke }).score = 50;

  const copy = site.post({ subreddit: "Plants", author: "second", title: `${title}!` });
  const link = site.post({ subreddit: "Plants", author: "third", title: "Wow", url: "https://news.example/a" });
  const stolen = site.comment({ parent: copy.fullname, author: "thief", body: joke });
  site.post({ subreddit: "Plants", author: "fourth", title: "My fern has lost every leaf it ever had" });
  site.comment({ parent: copy.fullname, author: "honest", body: "What a lovely fern" });
  await world.cardsSay("1 repost, the closest 100% the same");
  await world.settle();
  expect(world.writes().toSorted()).toEqual(
    [copy, link, stolen].map(({ fullname }) => `report ${fullname}`).toSorted(),
  );
  expect(stolen.modReports).toEqual([["100% matched a comment from reddit", world.env.REDDIT_USERNAME]]);
});

test("under greedy rules repeats still get histories, and an item that waited in vain reads unavailable", async () => {
  const LIMIT = 6000;
  const pages = Array.from({ length: 900 }, (_, page) => ({ kind: "alert", content: `wiki:page${page}` }));
  const world = await ruledWorld([onWord("greedy", pages)], { rateLimit: LIMIT });
  const { site, reddit } = world;
  const asked = (part) => reddit.requests.filter(({ path }) => path.includes(part)).length;
  const budget = async () => (await world.rows("select state from reddit_budget"))[0].state;
  // The file wants twice the 450 requests that are left for routine histories. Its share starts at 300.
  const { remaining, resetsAt } = await budget();
  reddit.spendBudget(Math.floor(remaining - 450 - LIMIT * (0.035 + (0.91 * (resetsAt - Date.now())) / 600_000)));
  await world.settle();
  world.comment("hungry", "greedy");
  await expect
    .poll(() => world.rows("select from pgboss.job where name = 'rules' and state = 'completed'"))
    .not.toEqual([]);
  expect(asked("/wiki/page")).toBeGreaterThanOrEqual(300);
  expect(asked("/wiki/page")).toBeLessThan(600);

  const words = "Visit my shop for the finest seeds in all the land";
  const elsewhere = site.post({ subreddit: "Elsewhere", author: "someone", title: "A thread" });
  for (let copy = 0; copy < 5; copy++) site.comment({ parent: elsewhere.fullname, author: "repeater", body: words });
  world.comment("repeater", words);
  await world.cardsSay("6 repeats");

  // The rules come to the end of their share for this window, and a quarter of an hour passes.
  await world.rows(`update reddit_budget set state = state || '{"spentByRules": ${LIMIT / 4}}'`);
  await putInForce(world, [onWord("greedy", [{ kind: "lock", authorIs: { totalKarma: "> 0" } }])]);
  const overdue = `update pgboss.job set start_after = now(), data = data || '{"dueAt": 0}'
    where name = 'rules' and state = 'created' returning id`;
  await expect.poll(() => world.rows(overdue)).not.toEqual([]);
  await world.cardsSay("The lock action did not run: Reddit's request limit allows no more");
  expect([asked("/hungry/about"), world.writes()]).toEqual([0, []]);
});
