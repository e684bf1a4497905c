import { meets } from "../../input/comparison.ts";
import type { Trial } from "../../pipeline/check.ts";
import type { Item } from "../../reddit/reddit.ts";
import { REPEATS_CHECK, type RepeatsSettings, repeatsSettings } from "./settings.ts";

/** What a count rests on: the author's profile, only the items we happened to have, or nothing that can be trusted. */
export type Basis = "full" | "stored" | "unavailable";

/** Stored as JSON. */
export interface RepeatsMeasurement {
  count: number | null;
  basis: Basis;
  /** The run that the item itself is part of, where that is shorter than the count. */
  own?: number;
  /** The count without what people ordinarily repeat, where that is less. */
  spared?: number;
  /** The count without disguised copies, where that is less. */
  plain?: number;
  /** The author's profile may yet arrive. */
  provisional?: boolean;
}

export interface RepeatsResponse {
  alert: boolean;
  remove: boolean;
  modnote: boolean;
}

/** The check's whole decision, for a new item and for a replay alike. */
export function respondToRepeats(
  { count, basis, own, spared, plain }: RepeatsMeasurement,
  itemKind: Item["kind"],
  settings: RepeatsSettings,
): RepeatsResponse {
  const kind = `${itemKind}s` as const;
  const threshold = settings[`${kind}.threshold`];
  // Part of a history can show that there are many copies, but never that there are few.
  const telling = basis === "full" || (basis === "stored" && threshold.sign.startsWith(">"));
  const reaches = (less: number | undefined): boolean =>
    less === undefined || !threshold.sign.startsWith(">") || meets(less, threshold);
  const isMet = count !== null && count > 0 && meets(count, threshold);
  const alert = settings[`${kind}.enabled`] && telling && isMet && (!settings.spareConversation || reaches(spared));
  // A run of long ago is worth showing, but no ground for acting on an item that did not continue it.
  const continued = !settings.useItemAsReference || meets(own ?? count ?? 0, threshold);
  // One good link can be given to three people in earnest, so only a person may act on that.
  const mayAct = alert && basis === "full" && continued && reaches(plain);
  return { alert, remove: mayAct && settings[`${kind}.remove`], modnote: mayAct && settings[`${kind}.modnote`] };
}

const EFFECTS = [
  ["threshold", "alert", "flagged"],
  ["remove", "remove", "removed"],
  ["modnote", "modnote", "added a mod note for"],
] as const;

export const REPEATS_TRIALS = (["comment", "post"] as const).flatMap((kind) =>
  EFFECTS.map(([name, effect, verb]): Trial => {
    const test: Trial["test"] = (settings) => {
      const values = repeatsSettings.valuesIn(settings);
      return (measured) => respondToRepeats(measured as RepeatsMeasurement, kind, values)[effect];
    };
    const prefix = `repeats.${kind}s.`;
    return { key: prefix + name, check: REPEATS_CHECK, kind, verb, needs: `${prefix}enabled`, test };
  }),
);
