import { expect } from "vitest";
import { createWorld } from "./world.ts";

/** Puts rules in force directly. The ways in which moderators set them have tests of their own. */
export const putInForce = (world, rules) =>
  world.rows(
    `insert into rule_versions (subreddit, number, text, actor, announced)
      select 'plants', count(*) + 1, $1, '{"kind": "reddit", "name": "reddit_mod"}', true from rule_versions`,
    [JSON.stringify(rules)],
  );

export async function ruledWorld(rules, options = {}, ...settings) {
  const world = await createWorld(options);
  await world.startWith(...settings);
  await putInForce(world, rules);
  return world;
}

export const onWord = (word, actions, rest = {}) => ({
  name: word,
  kind: "comment",
  rules: [{ kind: "regex", criteria: [{ regex: `/${word}/` }] }],
  actions,
  ...rest,
});

export const cardsWith = (world, text) => world.slack.messages().filter((message) => message.text.includes(text));

export async function setting(world, line) {
  expect(await world.ask(`/config set ${line}`)).toContain("is now");
}
