import type { Block, Button, Card, Line } from "../../chat/card.ts";
import { roughDuration } from "../../input/durations.ts";
import { showButton } from "../../pipeline/cards/buttons/show.ts";
import { type Excerpt, excerptOf } from "../../pipeline/cards/excerpt.ts";
import { MARK_LABELS, markOf } from "../../pipeline/cards/masking.ts";
import { memberActionLines, memberLine } from "../../pipeline/cards/member-lines.ts";
import { isRemovable, isUp, latestBatch, type Member } from "../../pipeline/cards/members.ts";
import { surround } from "../../pipeline/cards/surroundings.ts";
import { nameOf } from "../../pipeline/cases/wording.ts";
import { type Db, insertNew } from "../../store/db/db.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { sharesLink } from "../../text/copies.ts";
import { counting } from "../../text/counting.ts";
import { sameness } from "../../text/sameness.ts";
import { utcMinute } from "../../text/utc.ts";
import { CAMPAIGN_CARD, type Campaign, loadCampaign, removesNewCopies } from "./campaign.ts";

const MEMBERS_ON_A_CARD = 8;
const OTHER_WORDS_BELOW = 70;

/** Also keeps the campaign's place in `/queue`: every change to a campaign has its card drawn. */
export async function drawCampaign(db: Db, id: string): Promise<Card | undefined> {
  const campaign = await loadCampaign(db, id);
  if (!campaign?.shown) return undefined;
  const { members, dismissedBy } = campaign;
  const open = !dismissedBy && members.some(isRemovable);
  await markOpen(db, id, open);
  if (members.length === 0) {
    const about = { kinds: [CAMPAIGN_CARD], open };
    return { title: "Campaign", tone: "neutral", body: [["✏️ Every copy has been edited into another text."]], about };
  }
  const [subreddit, ...elsewhere] = new Set(members.map(({ item }) => item.subreddit));
  const decided = !open && members.every(({ action }) => action?.status !== "pending");
  const stored = decided ? undefined : sampleOf(members);
  const sample = stored && (await surround(db, stored)).item;
  // The copies may stand in many threads, so none is named.
  const excerpt = sample && excerptOf({ item: sample.kind === "comment" ? { ...sample, title: null } : sample });
  const show = sample && excerpt?.withheld ? [showButton(sample.id)] : [];
  return {
    title: `${titleOf(campaign)}${elsewhere.length > 0 ? "" : ` in r/${subreddit}`}`,
    tone: open ? "attention" : members.some(({ removedHere }) => removedHere) ? "removed" : "neutral",
    body: decided ? decidedBody(campaign) : openBody(campaign, sample, excerpt, elsewhere.length > 0),
    picture: open ? excerpt?.picture : undefined,
    buttons: [...buttonsFor(campaign, open), ...show],
    about: { subreddit: elsewhere.length > 0 ? undefined : subreddit, kinds: [CAMPAIGN_CARD], open },
  };
}

function titleOf({ members, returned }: Campaign): string {
  const accounts = new Set(members.map(({ item }) => item.authorKey ?? item.id)).size;
  const [first, ...others] = members.map(({ item }) => item).filter(({ comparable }) => comparable);
  const byLink = others.some(
    (item) => first && sharesLink(first, item) && sameness(first.comparable, item.comparable) < OTHER_WORDS_BELOW,
  );
  return `Campaign${returned ? " is back" : ""}: the same ${byLink ? "link" : "text"} from ${counting(accounts, "account")}`;
}

/** After the first, the one that will last longest: each change of sample costs an edit. */
function sampleOf(members: Member[]): StoredItem | undefined {
  const copies = members.map(({ item }) => item).filter(({ deleted }) => !deleted);
  return copies[0]?.textSince ? copies[0] : copies.findLast(({ textSince }) => textSince);
}

function openBody(
  campaign: Campaign,
  sample: StoredItem | undefined,
  excerpt: Excerpt | undefined,
  withSubreddits: boolean,
): Block[] {
  const { members } = campaign;
  const mark = sample && markOf(sample);
  const listed = members.slice(-MEMBERS_ON_A_CARD).reverse();
  return [
    ...standingLines(campaign),
    [...tallyLine(members), mark ? ` · ${MARK_LABELS[mark]}` : ""],
    ...(excerpt?.blocks ?? [["Their text is no longer kept here."]]),
    ...listed.map((member) => memberLine(member, withSubreddits)),
    ...(members.length > listed.length ? [[`and ${members.length - listed.length} earlier`]] : []),
  ];
}

/** Who decided, then what it was about. The title leads nowhere, so one link stays. */
function decidedBody(campaign: Campaign): Block[] {
  const { members } = campaign;
  const latest = members.findLast(({ item }) => !item.deleted);
  const link = latest ? [" · ", { link: latest.item.permalink, label: "latest copy" }] : [];
  return [...standingLines(campaign), [...tallyLine(members), ...link]];
}

function standingLines({ dismissedBy, members, removesFor, removesUntil }: Campaign): Line[] {
  const lines = memberActionLines(members);
  if (dismissedBy) lines.unshift(["☑️ ", { bold: `Dismissed by ${nameOf(dismissedBy)}` }]);
  if (removesFor && removesUntil)
    lines.push([`${nameOf(removesFor)} has new copies removed until ${utcMinute(removesUntil)}.`]);
  return lines;
}

function tallyLine(members: Member[]): Line {
  const times = members.map(({ item }) => item.createdAt.getTime());
  const span = roughDuration(Math.max(...times) - Math.min(...times));
  return [
    { bold: members.length === 1 ? "1 copy" : `${members.length} copies within ${span}` },
    `, ${members.filter(isUp).length} still up`,
  ];
}

async function markOpen(db: Db, id: string, open: boolean): Promise<void> {
  await (open
    ? insertNew(db, "openCampaigns", [{ id }])
    : db.deleteFrom("openCampaigns").where("id", "=", id).execute());
}

function buttonsFor(campaign: Campaign, open: boolean): Button[] {
  const { id, members, dismissedBy } = campaign;
  if (dismissedBy) return [{ id: `campaign-reopen:${id}`, label: "Undo" }];
  const batch = latestBatch(members);
  const undo = [
    ...(removesNewCopies(campaign) ? [{ id: `campaign-stop:${id}`, label: "Stop removing" }] : []),
    ...(batch ? [{ id: `campaign-restore:${id}:${batch}`, label: "Undo" }] : []),
  ];
  if (!open) return undo;
  return [
    { id: `campaign-ask:${id}`, label: "Remove all", style: "danger" },
    ...undo,
    { id: `campaign-dismiss:${id}`, label: "Dismiss" },
  ];
}
