import type { Facts } from "./facts.ts";
import { describeSpan } from "./format/spans.ts";

// The variables that cost a request. Each is fetched only for a template that names it.

export async function authorFor(template: string, facts: Facts): Promise<Record<string, unknown>> {
  const account = template.includes("item.author.") ? await facts.account() : undefined;
  if (typeof account !== "object") return {};
  const { createdAt, linkKarma, commentKarma, verified } = account;
  const age = describeSpan(+facts.now - +createdAt);
  return { age, linkKarma, commentKarma, totalKarma: linkKarma + commentKarma, verified };
}

/** Toolbox's notes, oldest first: all as `data`, the latest as `current`, and those of each type under its key. */
export async function notesFor(template: string, facts: Facts): Promise<Record<string, unknown> | undefined> {
  if (!template.includes("item.notes")) return undefined;
  const data = (await facts.usernotes())
    .map(({ text, type, moderator, createdAt }) => ({ text, noteType: type, moderator, time: createdAt.toUTCString() }))
    .reverse();
  const types = [...new Set(data.map(({ noteType }) => noteType))];
  const byType = Object.fromEntries(types.map((type) => [type, data.filter(({ noteType }) => noteType === type)]));
  return { ...byType, data, current: data.at(-1) };
}
