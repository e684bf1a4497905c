import type { Card, Line } from "../../src/chat/card.ts";
import { type Context, defineCommand } from "../../src/chat/command.ts";
import { InputError } from "../../src/input/input-error.ts";
import { changeSetting, inForce, loadSettings, TEAM } from "../../src/settings/stored-settings.ts";
import { chooseScope, keyOption, type SettingInSection, scopeOption } from "./options.ts";

export const configSet = defineCommand({
  name: "config set",
  description: "Change a setting",
  options: {
    key: keyOption,
    value: { description: "The new value", parse: String, long: true },
    subreddit: scopeOption,
  },
  run: ({ key, value, subreddit }, context) => change(context, key, subreddit, value),
});

export const configReset = defineCommand({
  name: "config reset",
  description: "Put a setting back to its default",
  options: { key: keyOption, subreddit: scopeOption },
  run: ({ key, subreddit }, context) => change(context, key, subreddit, undefined),
});

async function change(
  { store, log, moderator }: Context,
  setting: SettingInSection,
  subreddit: string | undefined,
  typed: string | undefined,
): Promise<Card> {
  const { key, type, section } = setting;
  const scope = await chooseScope(store.db, subreddit);
  const was = type.format((await loadSettings(store.db, scope.key)).get(key) ?? setting.default);
  try {
    const value = typed === undefined ? undefined : type.parse(typed);
    const stored = await changeSetting(store, section, { scope: scope.key, key, value }, moderator);
    const now = type.format(inForce(stored, scope.key).get(key) ?? setting.default);
    log.info({ key, value: now, scope: scope.key, by: moderator.name }, "Setting changed");

    const body: Line[] = [[{ code: key }, " is now ", { bold: now }, ` ${scope.where} (it was ${was}).`]];
    const own = [...stored]
      .filter(([other, values]) => other !== TEAM && values.has(key))
      .map(([other]) => `r/${other}`);
    if (scope.key === TEAM && own.length > 0) body.push([`These keep their own value: ${own.join(", ")}.`]);
    return { body };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { body: [[error.message], [{ code: key }, ` is still ${was} ${scope.where}.`]] };
  }
}
