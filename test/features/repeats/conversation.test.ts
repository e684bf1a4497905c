import { expect, test } from "vitest";
import { createWorld, minutesAgo } from "../../support/world.ts";

const ANSWER = "It is a fishbone cactus, and it likes bright shade and a thorough soak every other week";
const ADVERT = "Join my server and earn a small fortune by breeding snails at home";
const ASIDES = [
  "The weather has been awful here all month.",
  "My aunt grows tomatoes on her roof.",
  "Nobody expected that ending.",
];
const FORM = (name, age, light) =>
  `Before anyone can help, please answer each of the following questions as fully as you are able to, and leave the questions in.\n\nWhat plant is it? ${name}\n\nHow long have you had it? ${age}\n\nHow much light does it get? ${light}`;

async function setUp(...settings) {
  const world = await (await createWorld()).startWith(...settings);
  const post = (author, rest = {}) =>
    world.site.post({ subreddit: "Plants", author, title: `A question from ${author}`, ...rest });
  let threads = 0;
  /** Each in a thread of its own. */
  const say = (author, texts) =>
    texts.map((text, at) =>
      world.comment(author.replace("#", at), text, {
        parent: post(`op_${threads++}`, { createdAt: minutesAgo(999) }).fullname,
      }),
    );
  const titles = () =>
    world.slack
      .messages()
      .map(({ text }) => text.split("\n")[0])
      .sort();
  return { world, post, say, titles };
}

const thrice = (text) => [text, text, text];

test("what people ordinarily repeat gets no card, and /repeats counts it all the same", async () => {
  const { world, post, say, titles } = await setUp("repeats.comments.remove on");
  const [thanks] = say("polite", thrice("Thank you so much for this!"));
  say(
    "quoter",
    ["I agree with that", "That is plainly wrong", "Do you have a source"].map(
      (own) => `> ${ANSWER} ${ANSWER}\n\n${own}, my friend`,
    ),
  );
  say(
    "citer",
    ["a1", "b2", "c3"].map((id) => `Here is the source for that: https://youtu.be/${id}`),
  );
  say(
    "scholar",
    ASIDES.map((aside) => `${aside} https://en.wikipedia.org/wiki/Fern`),
  );
  for (const asker of ["one", "two", "three"])
    world.comment("helper", ANSWER, { parent: world.comment(asker, `What is it, asks ${asker}`).fullname });
  for (const title of ["Fern", "Moss", "Ivy"])
    world.comment("artist", `Painted in oils from a photograph that my grandmother took in her garden`, {
      parent: post("artist", { title }).fullname,
    });
  say("grateful", thrice("Thanks, I will check it out!"));
  say("wit_#", thrice("You can lead a horse to water but you can't make it drink"));
  say("cynic_#", thrice("There is no such thing as a free lunch"));
  say("sage_#", thrice("The grass is always greener on the other side"));
  say(
    "fan_#",
    ASIDES.map((aside, at) => `${aside.slice(at * 3)} ${at} https://youtu.be/viral`),
  );
  for (const [at, answers] of [
    ["Fern", "A year", "Little"],
    ["Cactus", "Two days", "Full sun"],
    ["Ivy", "Ages", "None"],
  ].entries()) {
    post(`asker_${at}`, { title: "Help with my plant", body: FORM(...answers) });
    post(`reader_${at}`, {
      title: "Scientists find that ferns grow twice as fast beside running water",
      url: "https://news.example/a/123",
    });
  }
  await world.settle();
  expect(titles()).toEqual([]);
  expect(world.writes()).toEqual([]);
  expect(await world.ask(`/repeats ${thanks.fullname}`)).toContain("3 repeats found");

  await world.ask("/config set repeats.spareConversation off");
  say("polite", ["Thank you so much for this!"]);
  say("sage_3", ["The grass is always greener on the other side"]);
  await world.settle();
  expect(titles()).toEqual([
    expect.stringContaining("Campaign: the same text from 4"),
    expect.stringContaining("u/polite"),
  ]);
});

test("disguised copies get a card, and only those with the same words are removed", async () => {
  const { world, post, say, titles } = await setUp("repeats.comments.remove on");
  const masked = say("masked", [
    `> ${ADVERT}`,
    ADVERT.replaceAll("e", "е").replaceAll("n", "n\u3164"),
    ADVERT.replaceAll(" ", " &#x200B; "),
  ]);
  const padder = say(
    "padder",
    ASIDES.map((aside) => `${aside} Visit our shop for the rarest seeds that money can buy. ${aside}`),
  );
  say(
    "linker",
    ASIDES.map((aside) => `${aside.toUpperCase().slice(4)} https://pills.example/?utm_source=${aside.length}`),
  );
  say(
    "ring_#",
    ["Worked for me:", "Try this one", "No more aphids"].map((words) => `${words} https://spray.example/buy`),
  );
  say(
    "pad_#",
    ASIDES.map(
      (aside) =>
        `Download our app and win a greenhouse every single week. ${aside.split(" ").reverse().join(" ")} ${aside.length} times over`,
    ),
  );
  for (const author of ["a_1", "b_2", "c_3"])
    post(author, {
      title: "Buy cheap pills, free delivery",
      url: "https://pills.example/buy-cheap-pills-online-today",
    });
  for (const author of ["d_4", "e_5", "f_6"])
    post(author, { title: "Lonely gardeners in your area are waiting", url: "https://dates.example/x7Yq" });
  for (let account = 0; account < 9; account++) world.comment(`short_${account}`, "Check out this brand new video:");
  await world.settle();
  expect(titles()).toEqual(
    ["link from 3", "text from 3", "text from 3", "text from 3", "text from 9", "u/linker", "u/masked", "u/padder"].map(
      (part) => expect.stringContaining(part),
    ),
  );
  expect((await world.card(world.slack, "u/linker")).text).toMatch(/3 repeats found[\s\S]*same link/);
  expect(world.writes()).toEqual([`remove ${masked[2].fullname}`]);
  expect(await world.ask(`/repeats ${padder[2].fullname}`)).toMatch(
    /1 repeat found.*\nWith the same link or passage under other words: 3/,
  );
});

test("a link that several people have posted here before is common, unless theirs were removed", async () => {
  const world = await createWorld();
  for (const [at, author] of ["one", "two", "three"].entries()) {
    const createdAt = minutesAgo(3000 + at);
    world.comment(author, `${ASIDES[at]} https://guide.example/watering`, { createdAt });
    world.site.moderate(
      world.comment(author, "https://pills.example/now", { createdAt }).fullname,
      "remove",
      "AutoModerator",
    );
  }
  await world.startWith();
  for (const [at, aside] of ASIDES.entries()) {
    world.comment(`helper_${at}`, `${aside} https://guide.example/watering`);
    world.comment(`seller_${at}`, `https://pills.example/now ${aside.slice(20)}`);
  }
  await world.settle();
  expect(world.slack.messages()).toMatchObject([{ text: expect.stringMatching(/Campaign[\s\S]*pills.example/) }]);
});
