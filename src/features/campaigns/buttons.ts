import { type Card, says } from "../../chat/card.ts";
import { HOUR } from "../../input/durations.ts";
import { InputError } from "../../input/input-error.ts";
import { confirmedBy, removalAnswer, removalQuestion } from "../../pipeline/cards/member-lines.ts";
import { actOnMembers, removedWith } from "../../pipeline/cards/members.ts";
import { changeCases } from "../../pipeline/cases/case-log.ts";
import { isCardId, NO_RECORD } from "../../pipeline/cases/clicks.ts";
import { nameOf } from "../../pipeline/cases/wording.ts";
import type { ButtonHandler, Context } from "../../pipeline/feature.ts";
import { updateRows } from "../../store/db/db.ts";
import { counting } from "../../text/counting.ts";
import { CAMPAIGN_CARD, type Campaign, loadCampaign } from "./campaign.ts";

type Handle = (campaign: Campaign, context: Context, marks: number[]) => Promise<Card | undefined>;

const HOURS_OFFERED = [1, 6, 24];
const REMOVES_NO_MORE = { removesUntil: null, removesFor: null };

export const campaignButtons: ButtonHandler[] = [
  button("campaign-ask", "replies", async ({ id, members }, { store }) => {
    const question = await removalQuestion(store.db, members, `campaign-remove:${id}`);
    const [confirm] = question.buttons ?? [];
    if (!confirm) return question;
    const longer = HOURS_OFFERED.map((hours) => ({
      id: `${confirm.id}:${hours}`,
      label: `And new ones for ${hours} h`,
    }));
    const offer = ["New copies get a new card, unless you have them removed too for a while."];
    return { ...question, body: [offer, ...question.body], buttons: [confirm, ...longer] };
  }),

  button("campaign-remove", "replies", async (campaign, { store, moderator: by }, [lastSeq = 0, hours = 0]) => {
    const { id, members, dismissedBy } = campaign;
    if (dismissedBy) return says(`Already dismissed by ${nameOf(dismissedBy)}. Nothing was removed.`);
    const count = await actOnMembers(store, confirmedBy(members, lastSeq), { type: "remove", cardId: id, by });
    const removing =
      count > 0 || members.some(({ removedHere, action }) => removedHere || action?.status === "pending");
    if (!HOURS_OFFERED.includes(hours) || !removing) return says(removalAnswer(count));
    const removesUntil = new Date(Date.now() + hours * HOUR);
    await updateRows(store.db, "campaigns", { id }, { removesUntil, removesFor: JSON.stringify(by) });
    return says(`${removalAnswer(count)} New copies with the same words are removed for ${counting(hours, "hour")}.`);
  }),

  button("campaign-stop", "acts", async ({ id }, { store }) => {
    await updateRows(store.db, "campaigns", { id }, REMOVES_NO_MORE);
    return undefined;
  }),

  button("campaign-restore", "acts", async ({ id, members }, { store, moderator: by }, [batch = 0]) => {
    const count = await actOnMembers(store, removedWith(members, batch), { type: "approve", cardId: id, by });
    if (count === 0) return says("Nothing is left to restore.");
    await updateRows(store.db, "campaigns", { id }, REMOVES_NO_MORE);
    return undefined;
  }),

  button("campaign-dismiss", "acts", async ({ id, dismissedBy }, { store, moderator }) => {
    if (dismissedBy) return says(`Already dismissed by ${nameOf(dismissedBy)}.`);
    await updateRows(store.db, "campaigns", { id }, { dismissedBy: JSON.stringify(moderator), ...REMOVES_NO_MORE });
    return undefined;
  }),

  button("campaign-reopen", "acts", async ({ id }, { store }) => {
    await updateRows(store.db, "campaigns", { id }, { dismissedBy: null });
    return undefined;
  }),
];

function button(name: string, kind: "acts" | "replies", handle: Handle): ButtonHandler {
  return {
    name,
    kind,
    click: (argument, context) =>
      changeCases(context.store, async (store) => {
        const [id = "", ...marks] = argument.split(":");
        const campaign = isCardId(id) ? await loadCampaign(store.db, id) : undefined;
        if (!campaign) throw new InputError(NO_RECORD);
        await store.jobs.showCard(store.db, { source: CAMPAIGN_CARD, id }, { priority: 1 });
        return handle(campaign, { ...context, store }, marks.map(Number));
      }),
  };
}
