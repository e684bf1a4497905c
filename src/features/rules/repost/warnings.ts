import { allParts, fieldsOf, listOf, type Part, type Remark } from "../format/outline.ts";

/** Where ContextMod ignores what a repost rule says, and doing it can find more. */
export function widerReposts(file: Part): Remark[] {
  const rules = allParts(file, "rule").filter(({ fields }) => fields.kind === "repost");
  return rules.flatMap(({ fields, path }) =>
    listOf(fields.criteria).flatMap((criterion, at) =>
      listOf(fieldsOf(criterion).searchOn).flatMap((search, index) =>
        ignoredIn(search).map((what) => ({
          path: [...path, "criteria", at, "searchOn", index],
          message: `ContextMod ignores ${what} here. Modroom does not, so it can find more reposts.`,
        })),
      ),
    ),
  );
}

function ignoredIn(search: unknown): string[] {
  const fields = fieldsOf(search);
  const { kind = search } = fields;
  return [
    ...(Array.isArray(kind) ? ["a list of kinds"] : []),
    ...(String(kind).toLowerCase() === "crossposts" ? ["crossposts"] : []),
    ...["window", "transformationsActivity"].filter((key) => key in fields),
  ];
}
