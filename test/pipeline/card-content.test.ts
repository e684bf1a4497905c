import { expect, test } from "vitest";
import { createWorld, MOD, minutesAgo } from "../support/world.ts";

const DAY = 1440;
const USUAL_ROWS = [
  ["Approve", "Remove", "Dismiss"],
  ["Modnote", "Score", "More"],
];

async function running(options = {}) {
  const world = await (await createWorld(options)).startWith("channel.floodLimit 0");
  const reported = (draft, reason = "Odd") => {
    const post = world.site.post({ subreddit: "Plants", author: "poster", ...draft });
    world.site.report(post.fullname, reason);
    return post;
  };
  const reply = async (chat, message, label) => (await chat.click(message.id, label)).reply();
  const now = (chat, { id }) => chat.messages().find((message) => message.id === id);
  return { world, site: world.site, reported, reply, now };
}

test("a card shows the picture until it is decided, and comes without one that the chat refuses", async () => {
  const { world, site, reported, reply, now } = await running();
  const { discord, slack } = world;
  slack.breakPictures(/broken/);
  discord.refusePictures(/broken/);
  const title = "<!channel> & *my* fern";
  reported({ title, url: "https://i.redd.it/fern.jpg" }, "Stolen photo");
  reported({ title: "Three pots", gallery: ["one.jpg", "two.jpg", "three.jpg"] });
  reported({ title: "It moves", url: "https://v.redd.it/clip" });
  reported({ title: "Unfetchable", url: "https://i.redd.it/broken.jpg" });
  reported({ title: "Unfetchable and adult", url: "https://i.redd.it/broken2.jpg", nsfw: true });
  site.corrupt(reported({ title: "No metadata", gallery: ["a.jpg"] }).fullname, { media_metadata: null });
  site.report(world.comment("artist", "Mine:\nhttps://preview.redd.it/mine.png?width=1200").fullname, "Odd");
  await world.settle();

  const expected = {
    "Stolen photo": "preview.redd.it/fern.jpg",
    "Gallery, first of 3": "preview.redd.it/one.jpg",
    "Video, a still": "external-preview.redd.it/clip.png",
    "Mine:\n[image]": "preview.redd.it/mine.png",
  };
  for (const chat of world.chats) {
    for (const [text, address] of Object.entries(expected)) {
      const { pictures, rows } = await world.card(chat, text);
      expect(pictures).toMatchObject([{ url: expect.stringContaining(address) }]);
      expect(rows).toEqual(USUAL_ROWS);
    }
    // The author's line shows that an edit gets through too.
    const unfetchable = await world.card(chat, "Unfetchable\n");
    expect(unfetchable).toMatchObject({ pictures: [], text: expect.stringContaining("karma") });
    expect(unfetchable.links).toContainEqual({ label: "Image", url: expect.stringContaining("broken.jpg") });
    const shown = await reply(chat, await world.card(chat, "Adult"), "Show");
    expect(shown).toMatchObject({ pictures: [], text: expect.stringContaining("Unfetchable and adult") });
    expect(await world.card(chat, "No metadata")).toMatchObject({
      pictures: [],
      text: expect.not.stringContaining("Gallery"),
    });
    expect(chat.messages()).toHaveLength(7);
  }
  const cards = await world.cardsSay("Stolen photo");
  expect(cards[1]).toMatchObject({ pictures: [{ description: title }], pings: [] });
  await slack.click(cards[1].id, "Remove");
  await world.cardsSay("Removed by");
  expect(world.chats.map((chat, at) => now(chat, cards[at]).pictures)).toEqual([[], []]);

  // Slack hangs on a post. The next one has no picture to hang on, and an edit brings it.
  const first = [];
  slack.onChange(({ pictures }, change) => change === "posted" && first.push(pictures));
  slack.faults.add({ match: /chat\.postMessage/, times: 1, respond: { status: 504, body: "" } });
  world.errorsExpected = true;
  reported({ title: "Slow to fetch", url: "https://i.redd.it/slow.jpg" });
  const slow = await world.card(slack, "Slow to fetch");
  await expect.poll(() => now(slack, slow).pictures).toHaveLength(1);
  expect(first).toEqual([[]]);

  const pitch = "I doubled my savings within a month, so write to [https://bank.example](https://thief.example) today";
  for (const author of ["b_1", "b_2", "b_3"]) world.comment(author, `${pitch}\nhttps://preview.redd.it/gains.png`);
  const campaigns = await world.cardsSay("Campaign");
  for (const { text, pictures } of campaigns) {
    expect(text).toContain("🔗 thief.example\n");
    expect(pictures).toMatchObject([{ url: expect.stringContaining("gains.png") }]);
  }
  await slack.click(campaigns[1].id, "Dismiss");
  await world.cardsSay("Dismissed by");
  expect(world.chats.map((chat, at) => now(chat, campaigns[at]).pictures)).toEqual([[], []]);
});

test("a card follows its item although Slack hangs on every edit that has the picture", async () => {
  const { world, site, reported } = await running();
  const { slack } = world;
  const post = reported({ title: "A fern", url: "https://i.redd.it/slow.jpg" });
  await world.card(slack, "karma");
  world.errorsExpected = true;
  slack.faults.otherwise = ({ path, body }) =>
    path.endsWith("chat.update") && body.includes("image_url") ? { respond: { status: 504, body: "" } } : undefined;
  site.report(post.fullname, "Stolen photo");
  expect((await world.card(slack, "Stolen photo")).pictures).toEqual([]);
});

test("/queue leads to a campaign's copy and not to its picture, and Remove all quotes no copy under a spoiler", async () => {
  const { world, site, reply } = await running();
  const spoiler = site.post({ subreddit: "Plants", author: "poster", title: "The end", spoiler: true });
  const pitch = "I doubled my savings within a month, so write to my mentor today and see it for yourself";
  const picture = "https://preview.redd.it/gains.png";
  world.comment("b_1", `${pitch}\n${picture}`);
  await world.settle();
  world.comment("b_2", `${pitch}\n${picture}`);
  const last = site.comment({ parent: spoiler.fullname, author: "b_3", body: `secret ${pitch}\n${picture}` });
  await world.cardsSay("Campaign");
  await world.settle();
  for (const chat of world.chats) {
    const card = await world.card(chat, "Campaign");
    expect(card.pictures).toHaveLength(1);
    const { links } = await (await chat.command("/queue")).reply();
    expect.soft(links).toEqual([{ label: "View", url: expect.stringContaining(last.fullname.slice(3)) }]);
    expect.soft((await reply(chat, card, "Remove all")).text).toMatch(/u\/b_3 .* “\[spoiler\]”/);
  }
});

test("adult items and spoilers are masked everywhere, and Show reveals them to one moderator", async () => {
  const { world, site, reported, reply, now } = await running();
  const adult = reported({ title: "secret one", url: "https://i.redd.it/secret.jpg", nsfw: true, author: "a_one" });
  const spoiler = reported({ title: "secret two", body: "https://secret.example", spoiler: true, author: "a_two" });
  site.report(world.comment("a_three", "In the end >!secret three!< happens").fullname, "Odd");
  site.report(site.comment({ parent: adult.fullname, author: "a_four", body: "secret four" }).fullname, "Odd");
  site.report(site.comment({ parent: spoiler.fullname, author: "a_seven", body: "secret seven" }).fullname, "Odd");
  const crosspost = reported({ title: "secret eight", crosspostOf: adult.fullname, author: "a_eight" });
  const pitch = "secret five is where I doubled my savings within a month, so write to my mentor today";
  for (const author of ["b_1", "b_2", "b_3"]) site.comment({ parent: adult.fullname, author, body: pitch });
  const later = reported({ title: "Marked later", url: "https://i.redd.it/later.jpg", author: "a_six" });
  Object.assign(adult, { commentCount: 60, score: 5, upvoteRatio: 0.5 });
  await world.cardsSay("Campaign");
  await world.settle();

  const hidden = {
    "a_one ·": "one",
    "a_two · 🙈 Spoiler": "two",
    "[spoiler] happens": "three",
    "a_four · 🔞": "four",
    Campaign: "five",
    "a_seven · 🙈": "seven",
    "a_eight · 🔞": "eight",
  };
  // A link holds a few words of the title, but does not show them.
  const visible = (message) => JSON.stringify(message).replace(/\/comments\/\w+\/\w+/g, "");
  for (const chat of world.chats) {
    expect(visible(chat.messages())).not.toContain("secret");
    for (const line of [
      "/queue",
      "/ratio",
      `/ratio link:${adult.fullname}`,
      `/ratio link:${crosspost.fullname}`,
      "/user a_one",
      "/user a_three",
      "/user a_eight",
    ])
      expect(await world.ask(line, chat)).not.toContain("secret");
    for (const [text, word] of Object.entries(hidden)) {
      const shown = await reply(chat, await world.card(chat, text), "Show");
      expect(shown).toMatchObject({ private: true, text: expect.stringContaining(`secret ${word}`) });
      expect(shown.pictures).toHaveLength(["one", "eight"].includes(word) ? 1 : 0);
    }
    const refused = await (
      await chat.click((await world.card(chat, "a_one ·")).id, "Show", { user: chat.stranger })
    ).reply();
    expect(visible(refused)).not.toContain("secret");
  }

  const cards = await world.cardsSay("Marked later");
  later.nsfw = true;
  await world.cardsSay("a_six · 🔞 Adult");
  for (const [at, chat] of world.chats.entries()) expect(visible(now(chat, cards[at]))).not.toMatch(/later/);
});

test("a card says what an item answers, where it is from, why it is held and who wrote it, and waits for none of it", async () => {
  const { world, site, reported } = await running();
  const { reddit } = world;
  site.account("fresh", { createdAt: minutesAgo(3 * DAY + 5), postKarma: 2, commentKarma: 1200 });
  site.addModNote({ subreddit: "Plants", user: "fresh", operator: MOD, note: "Sells cuttings" });
  const parent = world.comment("asker", "May I sell\nmine here?", { createdAt: minutesAgo(40 * DAY) });
  site.hide(parent.fullname);
  const outage = { match: /user_data_by|notes\/recent|api\/info/, respond: { status: 503, body: "" } };
  reddit.faults.add(outage);
  const answer = site.comment({ parent: parent.fullname, author: "fresh", body: "Yes, go ahead" });
  site.filter(answer.fullname, { details: "Selling: [sell]" });
  for (const { text } of await world.cardsSay("Its reason: “Selling: [sell]”"))
    expect(text).not.toMatch(/karma|In reply/);
  reddit.faults.clear();
  // A round of lookups that is under way as the outage ends leaves some of them to the next.
  for (const text of ["In reply to u/asker", "1,202 karma"]) await world.cardsSay(text);
  for (const { text } of await world.cardsSay("Sells cuttings")) {
    expect(text).toContain("filtered by AutoModerator\n🚫 Hidden unless you approve it.\nIts reason");
    expect(text).toMatch(/In reply to u\/asker: “May I sell mine here\?”\nYes, go ahead\nOn “.*”\nAccount/);
    expect(text).toContain(`Account 3 days old · 1,202 karma · Latest mod note, by u/${MOD}`);
  }

  reddit.faults.add({ ...outage, match: /notes\/recent/ });
  const elsewhere = (title) =>
    site.post({ subreddit: "Ferns", author: "first", title, url: "https://i.redd.it/o.jpg" });
  reported({ title: "Shared", crosspostOf: elsewhere("The original").fullname });
  const deleted = elsewhere("Gone since");
  reported({ title: "Orphan", crosspostOf: deleted.fullname });
  site.deleteThing(deleted.fullname);
  const stray = world.comment("withheld", "Answering nothing");
  site.corrupt(stray.fullname, { parent_id: "t1_missing" });
  site.setAccountState("withheld", "suspended");
  site.report(stray.fullname, "Odd");
  site.filter(world.comment("evader", "Back again").fullname, {
    by: "reddit",
    details: "Ban Evasion",
    description: "Suspected",
  });
  await world.cardsSay("“Ban Evasion: Suspected”");
  await expect.poll(() => world.rows("select from card_contexts where waiting")).toHaveLength(4);
  reddit.faults.clear();
  await expect.poll(() => world.rows("select from card_contexts where waiting")).toEqual([]);
  await world.settle();
  for (const chat of world.chats) {
    const shared = await world.card(chat, "Crosspost of a post by u/first in r/Ferns: “The original”");
    expect(shared.pictures).toHaveLength(1);
    expect(await world.card(chat, "Orphan")).toMatchObject({
      pictures: [],
      text: expect.not.stringContaining("Crosspost"),
    });
    expect((await world.card(chat, "Answering nothing")).text).not.toMatch(/In reply|Account|karma/);
  }
  // Cards that wait together share a request, and no account is asked for by name.
  const paths = reddit.requests.map(({ path, params }) => `${path} ${params.users ?? ""}`);
  expect(paths).toContainEqual(expect.stringMatching(/notes\/recent \w+,\w+/));
  expect(paths).not.toContainEqual(expect.stringMatching(/^\/user\/\w+\/about/));
});

test.each([
  ["discord", "data-api"],
  ["slack", "connector"],
])(
  "an item that is reported again shows its past, and More can ignore its reports or flair it: %s, %s",
  async (platform, route) => {
    const { world, site, reported, reply, now } = await running({ route });
    const templateId = site.addFlairTemplate("Plants", "post", { text: "Solved" });
    const chat = world[platform];
    const title = "Disputed";
    const post = reported({ title, gallery: ["a.jpg", "b.jpg"] });
    site.report(post.fullname, "Looks like an advert", { moderator: "other_mod" });
    const first = await world.card(chat, title);
    await world.card(chat, "u/other_mod: Looks like an advert");
    await world.card(chat, "200 karma");
    expect(first.pictures).toMatchObject([{ url: expect.stringContaining("/a.jpg") }]);
    site.moderate(post.fullname, "approve", MOD);
    await expect.poll(() => now(chat, first).text).toContain("Approved by");
    site.report(post.fullname, "Again");
    const card = await world.card(
      chat,
      `1 × Again\nu/other_mod (dismissed): Looks like an advert\nWas approved before by u/${MOD}`,
    );

    const menu = await reply(chat, card, "More");
    const flair = async (values) =>
      (await (await (await chat.click(menu.id, "Flair")).openedDialog()).submit(values)).reply();
    expect((await flair({})).text).toContain("Choose a flair or type one");
    expect((await flair({ Flair: "Solved" })).text).toContain("You flaired it");
    expect(post.flair).toMatchObject({ id: templateId, text: "Solved" });
    await flair({ Flair: "No flair" });
    expect(post.flair).toBeNull();

    const ask = () => reply(chat, menu, "Approve and ignore reports");
    const outdated = await ask();
    site.edit(post.fullname, "Now with an advert");
    await expect.poll(() => now(chat, card).text).toContain("Now with an advert");
    expect((await reply(chat, outdated, "Yes, approve and ignore")).text).toContain("nothing was approved");
    expect(post.ignoresReports).toBe(false);
    expect((await reply(chat, await ask(), "Yes, approve and ignore")).text).toMatch(/approved it.*\n.*ignored/);
    expect(post).toMatchObject({ ignoresReports: true, userReports: [] });

    await world.drain();
    await chat.click(card.id, "Undo");
    await expect.poll(() => post.ignoresReports).toBe(false);

    // Each route has its own way to pictures, marks, parents and reasons.
    reported({ title: "A photo", url: "https://i.redd.it/photo.jpg" });
    reported({ title: "A film", url: "https://v.redd.it/film" });
    const adult = site.post({ subreddit: "Plants", author: "poster", title: "secret", nsfw: true });
    site.report(site.comment({ parent: adult.fullname, author: "guest", body: "secret" }).fullname, "Odd");
    const parent = world.comment("asker", "May I?");
    const body = "Yes\nhttps://preview.redd.it/yes.png";
    site.filter(site.comment({ parent: parent.fullname, author: "seller", body }).fullname, { details: "Selling" });
    const original = site.post({ subreddit: "Ferns", author: "first", title: "Mine", url: "https://i.redd.it/o.jpg" });
    reported({ title: "Shared", crosspostOf: original.fullname });
    const pictured = {
      "Crosspost of a post by u/first in r/Ferns": "o.jpg",
      "A photo": "photo.jpg",
      "Video, a still": "film.png",
      "“Selling”\nIn reply to u/asker": "yes.png",
    };
    for (const [text, file] of Object.entries(pictured))
      expect((await world.card(chat, text)).pictures).toMatchObject([{ url: expect.stringContaining(file) }]);
    expect((await world.card(chat, "u/guest · 🔞 Adult")).text).not.toContain("secret");
  },
);
