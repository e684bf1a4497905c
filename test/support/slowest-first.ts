import { BaseSequencer } from "vitest/node";

/** Without earlier timings vitest goes by file size, and the short files that run longest would end the run alone. */
const SLOWEST = ["explanation-deadlines", "process", "privacy", "soak", "several-processes", "explanation-orders"];

export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const rank = ({ moduleId }) => {
      const place = SLOWEST.findIndex((name) => moduleId.endsWith(`/service/${name}.test.ts`));
      return place >= 0 ? place : SLOWEST.length + Number(!moduleId.includes("/test/service/"));
    };
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}
