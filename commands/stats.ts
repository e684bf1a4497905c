import { optional } from "../src/chat/command.ts";
import { amount } from "../src/features/insights/numbers.ts";
import { digestSettings } from "../src/features/insights/settings.ts";
import { updateCardOutcomes } from "../src/features/insights/stats/card-outcomes.ts";
import { cardFigures, cardsByDay, scoreSpread } from "../src/features/insights/stats/figures.ts";
import { endOfDay, trendBlocks } from "../src/features/insights/stats/trend.ts";
import { AGREEMENT_NOTE, cardLines, spreadBlocks } from "../src/features/insights/stats/wording.ts";
import { DAY } from "../src/input/durations.ts";
import { InputError } from "../src/input/input-error.ts";
import { sameName } from "../src/input/names.ts";
import { wholeNumber } from "../src/input/values.ts";
import { defineCommand } from "../src/pipeline/feature.ts";
import { TEAM } from "../src/store/settings/section.ts";
import { loadSettings } from "../src/store/settings/stored-settings.ts";
import { chooseSubreddit } from "../src/store/subreddits/watch-list.ts";
import { subredditOr } from "./options.ts";

const USUAL_DAYS = 30;
const DAYS = wholeNumber(1, 90);

export const stats = defineCommand({
  name: "stats",
  description: "How the team and each check are doing",
  options: {
    // `/stats 7` means days.
    subreddit: optional({ ...subredditOr(DAYS), description: "A watched subreddit; all of them unless given" }),
    days: optional({ description: `How many days to look back; ${USUAL_DAYS} unless given`, parse: DAYS.parse }),
  },
  async run({ subreddit, days: typedDays }, { store: { db } }) {
    if (typeof subreddit === "number" && typedDays !== undefined)
      throw new InputError(`The days are given twice. If ${subreddit} is a subreddit, write r/${subreddit}.`);
    const days = typeof subreddit === "number" ? subreddit : (typedDays ?? USUAL_DAYS);
    const chosen =
      typeof subreddit === "string" && !sameName(subreddit, "all") ? await chooseSubreddit(db, subreddit) : undefined;
    await updateCardOutcomes(db);
    const now = new Date();
    const period = { subreddits: chosen && [chosen.key], since: new Date(+now - days * DAY) };
    const { timeZone } = digestSettings.valuesIn(await loadSettings(db, chosen?.key ?? TEAM));
    const [cards, byDay, spread] = await Promise.all([
      cardFigures(db, period),
      cardsByDay(db, period.subreddits, days, endOfDay(now, timeZone)),
      scoreSpread(db, period),
    ]);
    const judged = [...cards.answers.values()].some(({ agreed, disagreed }) => agreed + disagreed > 0);
    return {
      title: `The last ${days === 1 ? "24 hours" : amount(days, "day")}${chosen ? ` in r/${chosen.name}` : ""}`,
      body: [
        ...cardLines(cards, now),
        ...trendBlocks(byDay, now, timeZone),
        ...spreadBlocks(spread),
        ...(judged ? [[AGREEMENT_NOTE]] : []),
      ],
    };
  },
});
