import type { Line } from "../../src/chat/card.ts";
import { replay } from "../../src/features/insights/replay/replay.ts";
import { basisLines, resultLines } from "../../src/features/insights/replay/wording.ts";
import { InputError } from "../../src/input/input-error.ts";
import { attempt } from "../../src/input/values.ts";
import type { Trial } from "../../src/pipeline/check.ts";
import { defineCommand, type Option, type Services } from "../../src/pipeline/feature.ts";
import type { SettingInSection } from "../../src/store/settings/catalogue.ts";
import { inForce, type SettingValues, TEAM } from "../../src/store/settings/section.ts";
import { loadStoredSettings } from "../../src/store/settings/stored-settings.ts";
import { watchedSubreddits } from "../../src/store/subreddits/watch-list.ts";
import { shorten } from "../../src/text/shorten.ts";
import { chooseScope, keyOption, scopeOption } from "./options.ts";

const trialsOf = ({ features }: Services): Trial[] => features.flatMap(({ trials = [] }) => trials);
const LONGEST_LIST = 300;

const triedKeyOption: Option<SettingInSection & { trial: Trial }> = {
  description: "A threshold, such as score.alertThreshold",
  input: { suggest: async (services) => trialsOf(services).map(({ key }) => key) },
  parse(typed, context) {
    const keys = trialsOf(context).map(({ key }) => key);
    const refusal = (cause: string): InputError => new InputError(`${cause} These can be tried: ${keys.join(", ")}.`);
    const setting = attempt(() => keyOption.parse(typed, context));
    if (setting instanceof InputError) throw refusal(setting.message);
    const trial = trialsOf(context).find(({ key }) => key === setting.key);
    if (!trial) throw refusal(`The stored measurements cannot tell what another ${setting.key} would have done.`);
    return { ...setting, trial };
  },
};

export const configTry = defineCommand({
  name: "config try",
  description: "What another value would have done in the last 30 days. Changes nothing",
  options: {
    key: triedKeyOption,
    value: { description: "The value to try", parse: String, long: true },
    subreddit: scopeOption,
  },
  async run({ key: setting, value: typed, subreddit }, { store: { db }, moderator, catalogue }) {
    const { key, type, trial, section } = setting;
    const value = type.parse(typed);
    const scope = await chooseScope(db, subreddit);
    const stored = await loadStoredSettings(db);
    const inScope = (await watchedSubreddits(db)).filter((watched) => [TEAM, watched.key].includes(scope.key));
    const keepingOwn = inScope.filter((watched) => scope.key === TEAM && stored.get(watched.key)?.has(key));
    const affected = new Map(
      inScope.filter((watched) => !keepingOwn.includes(watched)).map(({ key }) => [key, inForce(stored, key)]),
    );
    const valueIn = (settings: SettingValues, key: string): unknown =>
      settings.get(key) ?? catalogue.settingNamed(key).default;
    const present = inForce(stored, scope.key);
    const title = `Trying ${key} ${type.format(value)} ${scope.where} (now ${type.format(valueIn(present, key))})`;
    const own = shorten(keepingOwn.map(({ name }) => `r/${name}`).join(", "), LONGEST_LIST);
    if (own && affected.size === 0)
      return { title, body: [[`It would change nothing: every watched subreddit has its own value (${own}).`]] };

    const now = new Date();
    const result = await replay(db, { key, value, trial }, affected, now);
    const { needs } = trial;
    const offIn = needs ? [...affected.values()].filter((settings) => !valueIn(settings, needs)).length : 0;
    const partly = offIn < affected.size ? ` in ${offIn} of these subreddits` : "";
    const conflict = [present, ...affected.values()]
      .map((settings) => section.conflict?.(section.valuesIn(new Map(settings).set(key, value))))
      .find(Boolean);
    // Discord fills in a pasted command only if its options are named.
    const [keyName, valueName] = moderator.platform === "discord" ? ["key:", "value:"] : ["", ""];
    const where = subreddit ? ` subreddit:${scope.key === TEAM ? "all" : inScope[0]?.name}` : "";
    const line = `/config set ${keyName}${key} ${valueName}${type.format(value).replaceAll(" ", "")}${where}`;
    // First, or a hurried reader takes "now" for what the bot already does.
    const asIfOn: Line[] =
      offIn > 0 ? [[{ code: needs ?? "" }, ` is off${partly}. Both values are replayed as if it were on.`]] : [];
    const notes: (Line | false)[] = [
      own !== "" && [`Left out, since they keep their own value: ${own}.`],
      conflict
        ? [`Nothing was changed, and /config set would refuse this: ${conflict}`]
        : ["Nothing was changed. To apply it: ", { code: line }],
    ];
    return {
      title,
      body: [
        ...asIfOn,
        ...resultLines(result, trial),
        ...basisLines(result, trial, now),
        ...notes.filter((note) => note !== false),
      ],
    };
  },
});
