import { childParts, type Part, type Remark } from "../format/outline.ts";
import { dependencies, reachedFrom } from "../format/references.ts";

/** What each kind of action changes, as the properties that would show it. */
const SHOWN_BY: Record<string, RegExp> = {
  remove: /"(?:removed|spam|filtered)":/,
  approve: /"approved":/,
  lock: /"locked":/,
  flair: /"(?:link_flair_\w+|flairTemplate)":/,
  userflair: /"(?:flair|authorFlair)\w+":/,
  usernote: /"userNotes":/,
  modnote: /"modActions":/,
};

export function afterOtherChecks(file: Part): Remark[] {
  const next = dependencies(file);
  const goesOn = "postCheckBehaviorDefaults" in file.fields;
  const done = new Set<string>();
  return childParts(file, "run").flatMap((run) => {
    const pending: string[] = [];
    const remarks = childParts(run, "check").flatMap((check) => {
      const own = [...reachedFrom([check], next)];
      const filters = [...childParts(file, "itemIs"), ...childParts(file, "authorIs"), ...run.parts, ...own].filter(
        ({ role }) => role.endsWith("Is"),
      );
      const sees = filters.filter(({ fields }) =>
        Object.entries(SHOWN_BY).some(
          ([kind, shown]) => done.has(`${check.fields.kind} ${kind}`) && shown.test(JSON.stringify(fields)),
        ),
      );
      const actions = own.flatMap(({ role, fields }) =>
        role === "action" ? `${check.fields.kind} ${fields.kind}` : [],
      );
      pending.push(...actions);
      if (goesOn || (check.fields.postTrigger ?? run.fields.postTrigger))
        for (const action of actions) done.add(action);
      return sees.map(({ path }) => ({ path, message: "a filter sees what earlier checks do to the item" }));
    });
    for (const action of pending) done.add(action);
    return remarks;
  });
}
