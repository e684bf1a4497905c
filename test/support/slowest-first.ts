import { BaseSequencer } from "vitest/node";
import { quickFiles } from "./quick-files.ts";

/** Without earlier timings vitest goes by file size, and the short files that run longest would end the run alone. */
const SLOWEST = ["deadlines", "process", "privacy", "soak", "several-processes", "orders"];

export class SlowestFirst extends BaseSequencer {
  async sort(files) {
    const quick = quickFiles();
    const rank = ({ moduleId }) => {
      const place = SLOWEST.findIndex((name) => moduleId.endsWith(`/${name}.test.ts`));
      return place >= 0 ? place : SLOWEST.length + Number(quick.some((file) => moduleId.endsWith(`/${file}`)));
    };
    return (await super.sort(files)).toSorted((a, b) => rank(a) - rank(b));
  }
}
