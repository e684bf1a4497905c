import type { ActionRequest } from "../../pipeline/cases/events.ts";
import type { PlannedAction } from "./action-plans.ts";
import { type DispatchChange, effectOn } from "./dispatches/change.ts";
import type { Facts } from "./facts.ts";

// ContextMod acts as it goes, so a later filter sees what an earlier action has done. Modroom writes afterwards, and
// until then shows later filters what it is about to do.

/** If the removal does not run, nor does its comment or ban: they would announce a removal that never happened. */
export function removalFalls(actions: readonly PlannedAction[]): boolean {
  return actions.some(
    ({ kind, dryRun, plan }) => kind === "remove" && ("unavailable" in plan || (dryRun && "steps" in plan)),
  );
}

/** The facts as they will be once one check's actions are done. */
export function afterActions(facts: Facts, actions: readonly PlannedAction[]): Facts {
  let after = facts;
  for (const { plan, dryRun } of actions) {
    if (dryRun) continue;
    if ("change" in plan) after = afterChange(after, plan.change);
    if (!("steps" in plan) || removalFalls(actions)) continue;
    for (const { request, itemId = facts.item.id } of plan.steps)
      if (itemId === facts.item.id) after = { ...after, ...effectOf(request, after) };
  }
  return after;
}

function afterChange(facts: Facts, change: DispatchChange): Facts {
  return {
    ...facts,
    async dispatches(itemId) {
      const waiting = (await facts.dispatches(itemId)).map((identifier) => ({ identifier }));
      const { cancels, adds } = effectOn(change, itemId, waiting);
      const kept = waiting.filter((one) => !cancels.includes(one)).map(({ identifier }) => identifier);
      return adds && change.type === "dispatch" ? [...kept, change.identifier ?? null] : kept;
    },
  };
}

function effectOf(request: ActionRequest, facts: Facts): Partial<Facts> {
  const { item, botName: moderator, now: createdAt } = facts;
  const { traits } = item;
  switch (request.type) {
    case "remove":
      return {
        item: { ...item, removedBy: moderator, traits: { ...traits, spam: request.spam ?? false, filtered: false } },
        isInModQueue: async (id) => id !== item.id && facts.isInModQueue(id),
      };
    case "approve":
      return { item: { ...item, approvedBy: moderator } };
    case "lock":
      return { item: { ...item, locked: true } };
    case "flair": {
      const { templateId: flairId, text: flairText = null, css: flairCss = null } = request;
      return { item: flairId ? { ...item, flairId } : { ...item, flairText, traits: { ...traits, flairCss } } };
    }
    case "userflair": {
      const { templateId = null, text = null, css = null } = request;
      const authorFlair = { ...traits.authorFlair, templateId, ...(!templateId && { text, css }) };
      return { item: { ...item, traits: { ...traits, authorFlair } } };
    }
    case "approve-user":
    case "unapprove-user":
      return { isApproved: async () => request.type === "approve-user" };
    // When an item is judged a second time its note may be there already, and must not count twice.
    case "usernote": {
      const { noteType: type, text, link } = request;
      const note = { type, text, link, moderator, createdAt };
      return {
        usernotes: async () => withNew(note, await facts.usernotes(), (old) => old.type === type && old.link === link),
      };
    }
    case "note": {
      const { text, label = null, unlinked } = request;
      const itemId = unlinked ? null : item.id;
      const note = {
        type: "NOTE",
        note: text,
        label,
        itemId,
        moderator,
        createdAt,
        action: null,
        details: null,
        description: null,
      };
      return {
        record: async () =>
          withNew(
            note,
            await facts.record(),
            (old) => old.type === "NOTE" && old.label === label && old.itemId === itemId,
          ),
      };
    }
    default:
      return {};
  }
}

function withNew<Note>(note: NoInfer<Note>, newestFirst: Note[], isIt: (old: Note) => boolean): Note[] {
  return newestFirst.some(isIt) ? newestFirst : [note, ...newestFirst];
}
