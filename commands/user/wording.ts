import type { Card, Line, Span } from "../../src/chat/card.ts";
import { scoreHeadline } from "../../src/features/score/author-report.ts";
import { roughDuration } from "../../src/input/durations.ts";
import { sameName } from "../../src/input/names.ts";
import { termLeft } from "../../src/pipeline/actions/user-standing.ts";
import { describeAuthor } from "../../src/pipeline/cards/author-line.ts";
import { MARK_LABELS, maskInlineSpoilers } from "../../src/pipeline/cards/masking.ts";
import type { Decided } from "../../src/pipeline/cases/state.ts";
import { capitalised, nameOf } from "../../src/pipeline/cases/wording.ts";
import type { Item } from "../../src/reddit/reddit.ts";
import { isRefusal, RedditError } from "../../src/reddit/reddit-error.ts";
import { UNAVAILABLE_BECAUSE } from "../../src/store/items/author-history.ts";
import { PERMISSION_NAMES } from "../../src/store/subreddits/roster.ts";
import { counting } from "../../src/text/counting.ts";
import { isPlaceholder, REDDIT_SITE } from "../../src/text/reddit-site.ts";
import { shorten } from "../../src/text/shorten.ts";
import type { LatestItem } from "./latest-items.ts";
import type { PastDecisions } from "./past-decisions.ts";
import { orElse, type Person } from "./person.ts";

// With its buttons, the fullest reply should fit one screen of a phone.
const MOST = { notes: 2, decisions: 2, places: 3 };
const LENGTH = { note: 80, label: 20, item: 45 };

const OUTCOMES: readonly Decided[] = ["removed", "approved", "dismissed", "locked"];

export function personCard(person: Person, now: Date): Card {
  const { name, subreddit, score, profile, decisions, latest } = person;
  const unread = orElse(profile, []).length === 0;
  return {
    title: `u/${name} in r/${subreddit}`,
    url: `${REDDIT_SITE}/user/${name}/`,
    body: [
      ...accountLines(person, now),
      ...restrictionLines(person, now),
      scoreHeadline(score.score, unread || score.gap !== undefined),
      ...noteLines(person, now),
      ...decisionLines(decisions, now),
      ...(latest.length > 0 ? [[{ bold: "Latest" }], ...latest.map((item) => itemLine(item, subreddit, now))] : []),
      ...placeLines(person),
      ...failureLines(person),
    ],
  };
}

function accountLines({ account, isModerator }: Person, now: Date): Line[] {
  if (account instanceof RedditError) return [];
  if (typeof account === "string") return [[`⚠️ ${capitalised(UNAVAILABLE_BECAUSE[account])}.`]];
  const lines = describeAuthor({ createdAt: account.createdAt, karma: account.totalKarma }, undefined, now);
  return lines.map((line) => [...line, isModerator ? " · moderator here" : ""]);
}

function restrictionLines({ ban: answer, muted, bannedAt }: Person, now: Date): Line[] {
  const ban = orElse(answer, undefined);
  const lines: Line[] = [];
  if (ban) lines.push(["⛔ ", { bold: `Banned ${termLeft(ban)}` }, ban.note && `: ${quoted(ban.note, LENGTH.note)}`]);
  if (muted === true) lines.push(["🔇 ", { bold: "Muted" }, " in modmail"]);
  if (bannedAt === "some") return answer === undefined ? [...lines, ["Banned before"]] : lines;
  const earlier = bannedAt.slice(ban ? 1 : 0);
  if (earlier[0]) lines.push([`${counting(earlier.length, "earlier ban")}, the last ${ago(earlier[0], now)}`]);
  return lines;
}

function noteLines({ modNotes, toolboxNotes }: Person, now: Date): Line[] {
  const notes = [...orElse(modNotes, []), ...toolboxNotes].sort((a, b) => +b.createdAt - +a.createdAt);
  if (notes.length === 0) return modNotes instanceof RedditError ? [] : [[{ bold: "Notes" }, ": none"]];
  return [
    [{ bold: "Notes" }, notes.length > MOST.notes ? `, the latest of ${notes.length}` : ""],
    ...notes.slice(0, MOST.notes).map(({ text, label, author, createdAt }) => {
      const kind = label && shorten(capitalised(label.toLowerCase().replaceAll("_", " ")), LENGTH.label);
      return listed([quoted(text, LENGTH.note), kind, author && `u/${author}`, ago(createdAt, now)]);
    }),
  ];
}

function decisionLines({ decided, waiting }: PastDecisions, now: Date): Line[] {
  const counts = OUTCOMES.flatMap((wanted) => {
    const { length } = decided.filter(({ outcome }) => outcome === wanted);
    return length > 0 ? `${length} ${wanted}` : [];
  });
  if (waiting > 0) counts.push(`${waiting} waiting`);
  return [
    [{ bold: "Team's decisions" }, `: ${counts.join(", ") || "none"}`],
    ...decided
      .slice(0, MOST.decisions)
      .map((past): Line => ["• ", linkTo(past), ` ${past.outcome} by ${nameOf(past.by)} · ${ago(past.at, now)}`]),
  ];
}

function itemLine({ item, withheld }: LatestItem, home: string, now: Date): Line {
  const place = sameName(item.subreddit, home) ? "" : ` in r/${item.subreddit}`;
  const removed = item.removedBy || item.traits.removedInPublic ? " · removed" : "";
  const line = ["• ", linkTo(item), `${place} · ${ago(item.createdAt, now)}${removed}`];
  if (withheld) return withheld === "unknown" ? line : [...line, ` · ${MARK_LABELS[withheld]}`];
  const text = (item.kind === "post" ? item.title : item.body)?.trim();
  return text && !isPlaceholder(text) ? [...line, `: ${quoted(maskInlineSpoilers(text), LENGTH.item)}`] : line;
}

function placeLines({ profile, account }: Person): Line[] {
  if (profile instanceof RedditError || typeof account === "string") return [];
  if (profile.length === 0) return [[`${capitalised(UNAVAILABLE_BECAUSE.hidden)}.`]];
  const counts = new Map<string, number>();
  for (const { subreddit } of profile) counts.set(subreddit, (counts.get(subreddit) ?? 0) + 1);
  const places = [...counts].sort(([, a], [, b]) => b - a).map(([name, count]) => `r/${name} (${count})`);
  const more = places.length > MOST.places ? ` and ${places.length - MOST.places} more` : "";
  return [[{ bold: "Active in" }, ` ${places.slice(0, MOST.places).join(", ")}${more}`]];
}

/** One line for each cause. What follows from the account's own state has been said already. */
function failureLines({ account, ban, muted, modNotes, profile }: Person): Line[] {
  const accountExplains = typeof account === "string";
  const parts = {
    account,
    notes: accountExplains && !(modNotes instanceof RedditError && modNotes.transient) ? undefined : modNotes,
    bans: ban,
    // Many teams do not let the bot into modmail. A click on Mute names the permission.
    mutes: isRefusal(muted) ? undefined : muted,
    profile: accountExplains && isRefusal(profile) ? undefined : profile,
  };
  const byCause = new Map<string, string[]>();
  for (const [part, answer] of Object.entries(parts)) {
    if (!(answer instanceof RedditError)) continue;
    const lacksPermission = answer.failure === "forbidden" && (part === "notes" || part === "bans");
    const cause = lacksPermission ? `The bot needs the "${PERMISSION_NAMES.access}" permission` : answer.message;
    byCause.set(cause, [...(byCause.get(cause) ?? []), part]);
  }
  return [...byCause].map(([cause, names]) => [`⚠️ Unavailable: ${names.join(", ")}. ${cause}.`]);
}

function listed(parts: readonly (string | null)[]): Line {
  return [`• ${parts.filter(Boolean).join(" · ")}`];
}

function linkTo({ kind, permalink }: Pick<Item, "kind" | "permalink">): Span {
  return { link: permalink, label: capitalised(kind) };
}

function quoted(text: string, length: number): string {
  return `“${shorten(text.replace(/\s+/g, " "), length)}”`;
}

function ago(time: Date, now: Date): string {
  return `${roughDuration(+now - +time)} ago`;
}
