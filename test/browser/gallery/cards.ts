import { hoursAgo, REDDIT_MODERATOR, SUBREDDIT } from "../../../dist/sandbox/demo/stage.js";

const RAMBLE =
  "I have tried every soil, every window and every watering can, and nothing that anyone says here helps. ";

/** The demo's scenes have been started. This adds what they lack. */
export async function collectOpenCards(collection, { reddit: { site } }) {
  const post = (author, title, rest = {}) => site.post({ subreddit: SUBREDDIT, author, title, ...rest });
  const reported = (thing, reason = "Spam") => {
    site.report(thing.fullname, reason);
    return thing;
  };
  const thread = post("demo_host", "Weekly questions thread: ask anything about your plants").fullname;
  const comment = (author, body, parent = thread) => site.comment({ parent, author, body });

  reported(post("demo_album", "My balcony through the year", { gallery: ["a.jpg", "b.jpg", "c.jpg", "d.jpg"] }));
  reported(post("demo_film", "A mimosa folding up", { url: "https://v.redd.it/mimosa" }));
  reported(comment("demo_snap", "Mine looks the same:\nhttps://preview.redd.it/mine.png?width=1200"), "Off topic");
  reported(post("demo_link", "Free seeds from the council", { url: "https://council.example@prizes.example/seeds" }));
  reported(post("demo_adult", "A rather rude cactus", { url: "https://i.redd.it/cactus.jpg", nsfw: true }));
  reported(post("demo_spoiler", "Who won the flower show", { body: "The orchid did.", spoiler: true }));
  reported(comment("demo_inline", "I could not believe that >!the orchid!< won."));
  reported(comment("demo_long", RAMBLE.repeat(8)), "Rant");
  const original = site.post({
    subreddit: "gardening",
    author: "demo_first",
    title: "Grown from a spore",
    url: "https://i.redd.it/spore.jpg",
  });
  reported(post("demo_sharer", "Look what they managed", { crosspostOf: original.fullname }));

  site.account("demo_seller", { createdAt: hoursAgo(75), postKarma: 1, commentKarma: 11 });
  site.addModNote({
    subreddit: SUBREDDIT,
    user: "demo_seller",
    operator: REDDIT_MODERATOR,
    note: "Warned about selling",
  });
  const question = comment("demo_asker", "Can I send you money for a cutting?");
  site.filter(comment("demo_seller", "Yes, go ahead", question.fullname).fullname, { details: "New account" });

  const disputed = comment("demo_disputed", "Misting does nothing at all.");
  site.report(disputed.fullname, "Check the source", { moderator: REDDIT_MODERATOR });
  site.moderate(disputed.fullname, "approve", REDDIT_MODERATOR, { at: hoursAgo(0.01) });
  reported(disputed, "Misinformation");
  const edited = reported(comment("demo_editor", "Lovely plant."));
  for (const _ of [1, 2, 3, 4, 5])
    comment("demo_parrot", "Follow my channel for daily cactus videos and big giveaways");
  await collection.find(collection.slack, "demo_editor");
  site.edit(edited.fullname, "Lovely plant. Buy one at https://shop.example/fern");

  const cards = {
    score: ["demo_troll", "User Score 0.60"],
    repeats: ["demo_spammer"],
    copies: ["demo_parrot", "more cop"],
    ratio: ["Ratio 15"],
    rule: ["demo_blogger", "reported it"],
    "explanation-timeout": ["demo_slow", "Removed by Modroom"],
    image: ["Stolen photo"],
    gallery: ["demo_album"],
    video: ["demo_film"],
    "image-in-comment": ["demo_snap"],
    link: ["demo_link"],
    crosspost: ["Crosspost of"],
    adult: ["demo_adult"],
    spoiler: ["demo_spoiler"],
    "inline-spoiler": ["demo_inline"],
    "long-text": ["demo_long"],
    "filtered-reply": ["In reply to", "Warned about"],
    "reported-again": ["Was approved"],
    edited: ["Edited"],
  };
  for (const [name, texts] of Object.entries(cards)) await collection.card("open", name, ...texts, "karma");
  await collection.card("open", "campaign", "Campaign", "3 accounts");
}

/** Also the cards that are about no one item. */
export async function collectDecidedCards(collection, { reddit: { site }, slack }) {
  // It comes at the top of the next minute.
  await collection.set("digest.enabled on");
  await collection.set(`digest.time ${new Date().toISOString().slice(11, 16)}`);
  const decisions = {
    removed: ["demo_troll", ["Remove"], "Removed by"],
    approved: ["demo_spammer", ["Approve"], "Approved by"],
    dismissed: ["demo_album", ["Dismiss"], "Dismissed by"],
    locked: ["demo_contrarian", ["Lock"], "Locked by"],
    "reports-ignored": ["demo_disputed", ["More", "Approve and ignore reports", "Yes, approve and ignore"], "ignored"],
    "campaign-removed": ["3 accounts", ["Remove all", "Remove 3"], "0 still up"],
    undone: ["demo_troll", ["Undo"], "Undone by"],
  };
  for (const [name, [text, labels, outcome]] of Object.entries(decisions)) {
    await collection.press(slack, text, ...labels);
    await collection.card("decided", name, text, outcome);
  }

  await collection.press(slack, "demo_blogger", "Remove");
  await collection.card("other", "modmail", "modmail from u/demo_blogger", "Post removed by", "karma");
  await collection.answer("button", "modmail-more", (chat) => collection.press(chat, "modmail from", "More"));
  await collection.answer("button", "modmail-reply", (chat) => collection.press(chat, "modmail from", "Reply"));
  await (await (await collection.press(slack, "modmail from", "Reply")).openedDialog()).submit({
    "Saved answer": "Restored",
  });
  await collection.card("decided", "modmail-answered", "modmail from", "Answered by");
  site.startModmail({
    subreddit: SUBREDDIT,
    author: "demo_curious",
    subject: "Swaps",
    body: "May we swap cuttings here?",
  });
  await collection.card("other", "modmail-question", "modmail from u/demo_curious", "karma");

  const post = (author, title, rest) => site.post({ subreddit: SUBREDDIT, author, title, ...rest });
  const advert = {
    body: "Miracle fertiliser triples every harvest overnight, so order two bottles today at https://miracle.example",
  };
  const first = post("demo_quack", "Miracle fertiliser", advert);
  site.report(first.fullname, "Spam");
  await collection.press(slack, "demo_quack", "Remove");
  await collection.find(slack, "demo_quack", "Removed by");
  post("demo_sock", "Miracle fertiliser", advert);
  await collection.card("other", "removed-before", "post by u/demo_sock", "karma");

  const regretted = post("demo_regret", "Posted in haste");
  site.report(regretted.fullname, "Spam");
  await collection.find(slack, "demo_regret");
  site.deleteThing(regretted.fullname);
  await collection.card("decided", "deleted", "Deleted by its author");

  await collection.set("rules.wikiPage missing");
  await collection.card("other", "warning", "⚠️", "missing");
  await collection.set("rules.wikiPage none");
  await collection.card("other", "digest", "Daily digest");
  await collection.set("channel.floodLimit 1 subreddit:all");
  for (const title of ["One more", "And another"]) site.report(post("demo_flood", title).fullname, "Spam");
  await collection.card("other", "flood-summary", "still open");
}
