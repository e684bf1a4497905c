import { z } from "zod";
import type { ModNoteEntry } from "../../../reddit/people.ts";
import { NOTE_LABELS } from "../../../reddit/reddit.ts";
import type { Usernote } from "../../../reddit/toolbox-usernotes.ts";
import { type Facts, requireCapability } from "../facts.ts";
import { matchesAny, type TextPattern, textPatterns } from "../format/patterns.ts";
import { readSpan } from "../format/spans.ts";
import { isMet, splitThreshold } from "../format/thresholds.ts";
import { oneOrMore, readAs, text, wholeMessage } from "../format/values.ts";
import type { Evaluation } from "../logic.ts";

export type NoteTest = (facts: Facts) => Promise<Evaluation>;

const noteCount = readAs('a count such as ">= 3", "> 25%" or "> 2 in 1 week"', (typed) => {
  const split = splitThreshold(typed);
  const [whole, within] = /^(?:in +(\d+ *[a-z]+))? *(?:(?:asc|desc)[a-z]*)?$/i.exec(split?.rest ?? "") ?? [];
  const withinMs = within ? readSpan(within) : Number.POSITIVE_INFINITY;
  return split && whole !== undefined && withinMs ? { ...split.threshold, withinMs } : undefined;
});

const searching = z.strictObject({
  search: z.enum(["current", "consecutive", "total"]).default("current"),
  count: noteCount.prefault(">= 1"),
  note: textPatterns.optional(),
  referencesCurrentActivity: z.boolean().optional(),
});
type Search = z.output<typeof searching>;

const isCountable = ({ search, count }: Search): boolean => search !== "consecutive" || !count?.percent;
const NOT_COUNTABLE = { path: ["count"], error: wholeMessage("A consecutive search cannot count in percent.") };

export const usernoteTest: z.ZodType<NoteTest> = searching
  .extend({ type: text })
  .refine(isCountable, NOT_COUNTABLE)
  .transform(
    (wanted): NoteTest =>
      async (facts) => {
        const fits = async ({ type, text, link }: Usernote): Promise<boolean> =>
          type?.toLowerCase() === wanted.type.trim().toLowerCase() &&
          agrees(wanted.referencesCurrentActivity, (link ?? "").split(/\W/).includes(facts.item.id.slice(3))) &&
          (await contains(wanted.note, text, facts));
        return tally(await facts.usernotes(), fits, wanted, facts.now);
      },
  );

export const modActionTest: z.ZodType<NoteTest> = searching
  .extend({
    type: oneOrMore(z.enum(["NOTE", "APPROVAL", "REMOVAL", "SPAM", "INVITE", "BAN", "MUTE"])).optional(),
    activityType: oneOrMore(z.literal(["submission", "comment", false])).optional(),
    noteType: oneOrMore(z.enum(NOTE_LABELS)).optional(),
    action: textPatterns.optional(),
    details: textPatterns.optional(),
    description: textPatterns.optional(),
  })
  .refine(isCountable, NOT_COUNTABLE)
  .transform(
    (wanted): NoteTest =>
      async (facts) => {
        const among = (list: readonly unknown[] | undefined, value: unknown): boolean => list?.includes(value) ?? true;
        if (wanted.action || wanted.details || wanted.description) requireCapability(facts, "details of mod actions");
        const notesOnly = wanted.note || wanted.noteType;
        const describesAction = wanted.action || wanted.details || wanted.description || wanted.activityType;
        const types = notesOnly ? undefined : (wanted.type ?? (describesAction ? undefined : ["NOTE"]));
        const fits = async (entry: ModNoteEntry): Promise<boolean> =>
          among(types, entry.type) &&
          among(wanted.noteType, entry.label) &&
          among(wanted.activityType, { t1: "comment", t3: "submission" }[entry.itemId?.slice(0, 2) ?? ""] ?? false) &&
          agrees(wanted.referencesCurrentActivity, entry.itemId === facts.item.id) &&
          (await contains(wanted.note, entry.note, facts)) &&
          (await contains(wanted.action, entry.action, facts)) &&
          (await contains(wanted.details, entry.details, facts)) &&
          (await contains(wanted.description, entry.description, facts));
        // The current note is the latest written one, whatever was approved or removed since.
        const entries = (await facts.record()).filter(({ type }) => !notesOnly || type === "NOTE");
        return tally(entries, fits, wanted, facts.now);
      },
  );

function agrees(wanted: boolean | undefined, actual: boolean): boolean {
  return wanted === undefined || wanted === actual;
}

async function contains(patterns: TextPattern[] | undefined, subject: string | null, facts: Facts): Promise<boolean> {
  return !patterns || matchesAny(patterns, subject, "part", facts);
}

async function tally<Entry extends { createdAt: Date }>(
  newestFirst: Entry[],
  fits: (entry: Entry) => Promise<boolean>,
  { search, count }: Search,
  now: Date,
): Promise<Evaluation> {
  const searched = search === "current" ? newestFirst.slice(0, 1) : newestFirst;
  const counts = async (entry: Entry): Promise<boolean> => +now - +entry.createdAt <= count.withinMs && fits(entry);
  let [total, run, longestRun] = [0, 0, 0];
  for (const fitting of await Promise.all(searched.map(counts))) {
    total += Number(fitting);
    run = fitting ? run + 1 : 0;
    longestRun = Math.max(longestRun, run);
  }
  if (search === "consecutive") return { holds: isMet(count, longestRun), found: `${longestRun} in a row` };
  // Having no notes is known, and counts as 0%.
  const holds = isMet(count, total, newestFirst.length || 1);
  if (search === "total") return { holds, found: `${total} of ${newestFirst.length}` };
  return { holds, found: searched.length > 0 ? `the latest ${total ? "matches" : "does not match"}` : "none" };
}
