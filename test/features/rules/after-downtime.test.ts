import { expect, test } from "vitest";
import { onWord } from "../../support/ruled-world.ts";
import { createWorld, MOD } from "../../support/world.ts";

test.each(["data-api", "connector"])("a backlog is judged by the wiki's present rules, through %s", async (route) => {
  const world = await createWorld({ route, hurried: ["rule-pages"] });
  const removing = (...words) => JSON.stringify(words.map((word) => onWord(word, [{ kind: "remove" }])));
  world.site.editWiki("Plants", "rules", removing("shop", "casino"), MOD);
  await world.startWith("rules.wikiPage rules");
  await expect.poll(() => world.ask("/rules show")).toContain("shop");
  await world.settle();
  await world.stop();

  world.site.editWiki("Plants", "rules", removing("casino"), MOD);
  world.comment("ann", "I went to the shop");
  const advert = world.comment("bob", "Visit my casino");
  await world.gateway?.delivered();
  // The round that follows the wiki is held, so that the backlog is sure to come first.
  await world.whileLocked("chain:rule-pages", async () => {
    await world.start();
    await world.cardsSay("Removed by Modroom");
    await world.settle();
  });
  expect(world.writes()).toEqual([`remove ${advert.fullname}`]);
  expect(world.slack.messages().filter(({ text }) => text.includes("u/ann"))).toEqual([]);
});
