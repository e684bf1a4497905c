import { meets } from "../../../input/comparison.ts";
import { describeScore, FEWEST_COMMENTS, removedLinks } from "../../score/index.ts";
import { Unavailable } from "../facts.ts";
import { countOrShare, isMet } from "../format/thresholds.ts";
import { defineRule } from "./rule.ts";

/** Modroom's own: the author's User Score before this item. */
export const userScore = defineRule(
  "userScore",
  {
    threshold: countOrShare.refine(
      ({ limit, percent }) => limit >= 0 && limit <= (percent ? 100 : 1),
      'a score from 0 to 1, such as ">= 0.4" or ">= 40%"',
    ),
  },
  async ({ threshold }, facts) => {
    const score = await facts.score();
    const { value, counted, removed, held } = score;
    if (value === undefined) throw new Unavailable(`there is no User Score below ${FEWEST_COMMENTS} comments`);
    const holdsWith = (count: number): boolean =>
      threshold.percent ? isMet(threshold, count, counted) : meets(count / counted, threshold);
    const holds = holdsWith(removed.length);
    if (held > 0 && holds !== holdsWith(removed.length - held))
      throw new Unavailable("the User Score depends on comments that wait in the mod queue");
    return {
      holds,
      fromScore: true,
      found: `User Score ${describeScore(score, value)}, threshold ${threshold.text}`,
      evidence: removedLinks(score, facts.item.createdAt, "earlier"),
      data: { score: value.toFixed(2), removed: removed.length, counted, threshold: threshold.text },
    };
  },
);
