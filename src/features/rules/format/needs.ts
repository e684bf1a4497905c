import type { Capability } from "../../../reddit/capabilities.ts";
import { allParts, listOf, type Part, type Remark } from "./outline.ts";
import { anyText, remarksOn, Spots } from "./spots.ts";

const UNTESTED = "so this cannot be tested, and whatever depends on it does not act";

/** Where a file needs something that a route to Reddit may lack, and what then becomes of it. */
export function needsOf(file: Part): [Capability, Remark][] {
  const { itemCriteria: items, noteTests } = new Spots(file);
  const actions = allParts(file, "action");
  const ofKind = (kind: string): Part[] => actions.filter(({ fields }) => fields.kind === kind);
  const need = (
    capability: Capability,
    spots: Parameters<typeof remarksOn>[0],
    keys: string[],
    effect: string,
    test?: (value: unknown) => unknown,
  ): [Capability, Remark][] =>
    keys
      .flatMap((key) => remarksOn(spots, key, `The connector lacks ${capability}, ${effect}.`, test))
      .map((remark) => [capability, remark]);
  return [
    ...need("upvote shares", items, ["upvoteRatio"], UNTESTED),
    ...need("profile pins", items, ["pinned"], UNTESTED),
    ...need("details of mod actions", noteTests, ["action", "details", "description"], UNTESTED),
    ...need(
      "report counts",
      items,
      ["reports"],
      "so among several reasons each counts once",
      anyText((text) => /["'/\\]/.test(text)),
    ),
    ...need(
      "names of earlier moderators",
      items,
      ["removed", "approved"],
      "so this cannot be tested on an old decision",
      (value) => typeof value !== "boolean",
    ),
    ...need("wiki conflicts", ofKind("usernote"), ["kind"], "so this writes nothing unless toolboxWrites is on"),
    ...need(
      "other subreddits",
      ofKind("submission"),
      ["targets"],
      "so this posts only where the app is installed",
      (value) => listOf(value).some((target) => target !== "self"),
    ),
    ...need(
      "text in link posts",
      ofKind("submission").filter(({ fields }) => fields.url),
      ["content"],
      "so this is left out",
    ),
  ];
}
