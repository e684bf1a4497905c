import type { Item } from "../../../reddit/reddit.ts";

/** An activity with the text that it is compared by. A link to another site has its title as a second chance. */
export interface Entry {
  activity: Item;
  text: string;
  title?: string;
}

/** Activities in a row that are like the newest of them, whose text is `key`. */
export interface RepeatRun {
  key: string;
  activities: Item[];
}

export interface RunOptions {
  gapAllowance: number;
  /** Whether `text` continues the run of `key`. */
  continues(key: string, text: string): boolean;
}

type OpenRun = RepeatRun & { missed: number };

/** Groups a history, newest first, as ContextMod does. Only the gap is Modroom's reading: so many others in between. */
export function runsIn(entries: readonly Entry[], { gapAllowance, continues }: RunOptions): RepeatRun[] {
  const ended: RepeatRun[] = [];
  let open: OpenRun[] = [];
  for (const { activity, text, title } of entries) {
    const started = (key: string): OpenRun => ({ key, activities: [activity], missed: 0 });
    const byText = open.filter(({ key }) => continues(key, text));
    const triesTitle = title !== undefined && byText.length === 0;
    const joined = triesTitle ? open.filter(({ key }) => continues(key, title)) : byText;
    const kept = byText.length > 0 ? [] : [started(text)];
    let taken = title !== undefined && !triesTitle;
    for (const run of open) {
      const joins = joined.includes(run);
      run.missed = joins ? 0 : run.missed + 1;
      if (joins) run.activities.push(activity);
      taken ||= joins && !triesTitle;
      if (run.missed <= gapAllowance) kept.push(run);
      // ContextMod forgets a run that ends at an activity which another run has taken.
      else if (!taken || gapAllowance > 0) ended.push(run);
    }
    open = triesTitle && joined.length === 0 ? [...kept, started(title)] : kept;
  }
  return [...ended, ...open];
}

/** The runs that stand for the item: those that start with its very text. */
export function runsOfItem(
  runs: readonly RepeatRun[],
  { activity, text, title }: Entry,
  alike: RunOptions["continues"],
): Item[][] {
  const startingWith = (wanted?: string): Item[][] =>
    runs.flatMap(({ key, activities }) => (key === wanted ? [activities] : []));
  const own = startingWith(text);
  if (own.length > 0) return own;
  if (!activity.traits.isSelf) return startingWith(title);
  return [runs.flatMap(({ key, activities }) => (alike(key, text) ? activities : []))];
}
