import { allParts, childParts, type Part, type Remark } from "../format/outline.ts";
import { definitions, membersOf } from "../format/references.ts";
import { anyText, remarksOn, type Spots } from "../format/spots.ts";

/** The properties that an action can change. */
const CHANGEABLE = /"(removed|approved|spam|filtered|locked|\w*[fF]lair\w*|userNotes|modActions)":/;

/** What actions do differently from 0.1.0, for the notice after an upgrade. */
export function inActions({ file }: Spots): Remark[] {
  const ofKind = (...kinds: string[]): Part[] =>
    allParts(file, "action").filter(({ fields }) => kinds.includes(String(fields.kind)));
  const named = definitions(file, "action");
  const checks = allParts(file, "check");
  const onPosts = checks
    .filter(({ fields }) => fields.kind === "submission")
    .flatMap((check) => membersOf(check, "action", named));
  const followers = checks.flatMap((check) => membersOf(check, "action", named).slice(1));
  const looksAtLatest = ({ existingNoteCheck = true, allowDuplicate, content }: Part["fields"]): boolean =>
    typeof existingNoteCheck === "boolean" &&
    !(allowDuplicate ?? !existingNoteCheck) &&
    !/\{\{|^wiki:/.test(String(content));
  const seesChange = (action: Part): boolean =>
    (["authorIs", "itemIs"] as const).some((role) =>
      childParts(action, role).some(({ fields, reference }) => reference || CHANGEABLE.test(JSON.stringify(fields))),
    );
  return [
    ...remarksOn(
      ofKind("usernote"),
      "kind",
      "a note is not added if the author's latest says the same",
      (_, { fields }) => looksAtLatest(fields),
    ),
    ...remarksOn(
      ofKind("usernote"),
      "allowDuplicate",
      "allowDuplicate overrules existingNoteCheck: true or false",
      (allow, { fields }) => fields.existingNoteCheck === allow,
    ),
    ...remarksOn(
      ofKind("modnote"),
      "referenceActivity",
      "a mod note is compared only with the latest",
      (linked) => !linked,
    ),
    ...remarksOn(
      ofKind("comment").filter((action) => onPosts.includes(action)),
      "targets",
      "a post has no parent to comment on",
      anyText((target) => target === "parent"),
    ),
    ...remarksOn(
      followers.filter((action) => seesChange(action)),
      "kind",
      "an action's filter sees what the actions before it do",
    ),
  ];
}
