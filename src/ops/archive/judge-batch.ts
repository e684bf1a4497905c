import type { Check, Subject } from "../../pipeline/check.ts";
import { subjectsFor } from "../../pipeline/judging/subject.ts";
import type { Db } from "../../store/db/db.ts";
import { type NotedFlag, noteFlags } from "./flags.ts";
import { type Found, foundBy, record } from "./record.ts";
import { NO_BOT, type OfflineServices } from "./setting-up.ts";
import { announceAllButCopies, announceNewItems } from "./shared-cards.ts";
import { type Arrival, advanceTo, lookingAhead } from "./timeline.ts";

/** Judges an item besides the features' checks, as the rules do. It must leave out what is later than `now` itself. */
export type Judge = (subject: Subject) => Promise<Found[]>;

/**
 * Judging items one by one would be exact but slow. So a batch is first screened side by side, with all its removals
 * in view. The few that this singles out are then judged again in order, each with only its own past in view.
 * Returns how many of the items were not exempt.
 */
export async function judgeBatch(
  services: OfflineServices,
  arrivals: readonly Arrival[],
  also?: Judge,
): Promise<number> {
  const { store, features } = services;
  const { db } = store;
  const end = arrivals.at(-1)?.now;
  if (!end) return 0;
  const times = new Map(arrivals.map(({ item, now }) => [item.id, now]));
  const subjects = (await subjectsFor(db, NO_BOT, [...times.keys()])).flatMap((subject) => {
    const now = times.get(subject.item.id) ?? end;
    return subject.item.textSince ? { ...subject, now, historyAsked: now } : [];
  });

  const checks = features.flatMap(({ check }) => check ?? []);
  const screen = async (subject: Subject) => {
    const [hits, more = []] = await Promise.all([hitsAmong(checks, db, subject), also?.(subject)]);
    return { subject, suspecting: hits.map(({ check }) => check), more };
  };
  const [screened, copies] = await lookingAhead(services, end, () =>
    Promise.all([Promise.all(subjects.map(screen)), announceAllButCopies(services, subjects)]),
  );

  const flags: NotedFlag[] = [];
  for (const { subject, suspecting, more } of screened) {
    const isCopy = copies.has(subject.item.id);
    if (suspecting.length === 0 && more.length === 0 && !isCopy) continue;
    await advanceTo(services, subject.now);
    const found = [...(await hitsAmong(suspecting, db, subject)), ...more];
    if (found.length > 0) flags.push(...(await record(store, subject, found)));
    if (isCopy) await announceNewItems(services, [subject]);
  }
  await advanceTo(services, end);
  await noteFlags(db, flags);
  return subjects.length;
}

async function hitsAmong(checks: Check[], db: Db, subject: Subject): Promise<(Found & { check: Check })[]> {
  const answers = await Promise.all(checks.map((check) => check.judge(db, subject)));
  return checks.flatMap((check, at) => {
    const answer = answers[at];
    return answer && !("needsHistory" in answer) && answer.proposal ? { ...foundBy(answer.proposal), check } : [];
  });
}
