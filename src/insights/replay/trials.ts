import { type RatioMeasurement, wasEverDogpiled } from "../../checks/ratio/peaks.ts";
import { RATIO_CHECK } from "../../checks/ratio/ratio.ts";
import { ratioSettings } from "../../checks/ratio/settings.ts";
import { REPEATS_CHECK } from "../../checks/repeats/check.ts";
import { type RepeatsMeasurement, type RepeatsResponse, respondToRepeats } from "../../checks/repeats/response.ts";
import { repeatsSettings } from "../../checks/repeats/settings.ts";
import { respondToScore, type ScoreMeasurement, type ScoreResponse } from "../../checks/score/response.ts";
import { scoreSettings } from "../../checks/score/settings.ts";
import { SCORE_CHECK } from "../../checks/score/user-score.ts";
import type { Item } from "../../reddit/reddit.ts";
import { type SettingValues, valuesOf } from "../../settings/section.ts";

/** How one setting is tried on the past. Each calls the very function that its live check decides by. */
export interface Trial {
  check: string;
  kind: Item["kind"];
  /** Completes "would have …". */
  verb: string;
  /** The switch without which the setting does nothing. The replay takes it as on. */
  needs?: string;
  test(settings: SettingValues): (measured: unknown) => boolean;
}

const VERBS = { alert: "flagged", report: "reported", remove: "removed", modnote: "added a mod note for" };

function scoreTrials(effect: keyof ScoreResponse): [string, Trial][] {
  const trial: Trial = {
    check: SCORE_CHECK,
    kind: "comment",
    verb: VERBS[effect],
    test(settings) {
      const values = valuesOf(scoreSettings, settings);
      return (measured) => respondToScore(measured as ScoreMeasurement, values)[effect];
    },
  };
  return [
    [`score.${effect}Threshold`, { ...trial, needs: `score.${effect}` }],
    [`score.${effect}`, trial],
  ];
}

function repeatsTrials(kind: Item["kind"]): [string, Trial][] {
  const trial = (name: string, effect: keyof RepeatsResponse): [string, Trial] => [
    `repeats.${kind}s.${name}`,
    {
      check: REPEATS_CHECK,
      kind,
      verb: VERBS[effect],
      needs: `repeats.${kind}s.enabled`,
      test(settings) {
        const values = valuesOf(repeatsSettings, settings);
        return (measured) => respondToRepeats(measured as RepeatsMeasurement, kind, values)[effect];
      },
    },
  ];
  return [trial("threshold", "alert"), trial("remove", "remove"), trial("modnote", "modnote")];
}

const RATIO_TRIAL: Trial = {
  check: RATIO_CHECK,
  kind: "post",
  verb: VERBS.alert,
  needs: "ratio.enabled",
  test(settings) {
    const values = valuesOf(ratioSettings, settings);
    return (measured) => wasEverDogpiled(measured as RatioMeasurement, values);
  },
};

/** By key. A setting that changes what is measured, such as a window, cannot be answered from stored numbers. */
export const TRIALS: ReadonlyMap<string, Trial> = new Map([
  ...(["alert", "report", "remove"] as const).flatMap(scoreTrials),
  ...(["comment", "post"] as const).flatMap(repeatsTrials),
  ...["minComments", "threshold", "maxUpvoteRatio"].map((name): [string, Trial] => [`ratio.${name}`, RATIO_TRIAL]),
]);
