import { z } from "zod";
import type { Item } from "../../../reddit/reddit.ts";
import { POLL_SOURCES, type PollSource, type Source } from "../facts.ts";
import { either, oneOrMore, readAs, text } from "../format/values.ts";
import type { Property } from "./filter.ts";
import { property } from "./properties.ts";

const POLLS = `poll, or poll: and one of ${POLL_SOURCES.join(", ")}`;

function pollsNamed(typed: string): PollSource[] | undefined {
  const named = POLL_SOURCES.filter((known) => ["poll", `poll:${known.toLowerCase()}`].includes(typed.toLowerCase()));
  // ContextMod's dashboard is no source here, so `user` matches nothing.
  return named.length > 0 || /^user(:\S+)?$/i.test(typed) ? named : undefined;
}

export const pollSources: z.ZodType<PollSource[]> = readAs(POLLS, pollsNamed);

const source = readAs(`dispatch, dispatch:IDENTIFIER, ${POLLS}`, (typed) => {
  const wanted = typed.toLowerCase();
  const polls: Source[] | undefined = pollsNamed(typed);
  if (polls) return (actual: Source): boolean => polls.includes(actual);
  if (wanted === "dispatch") return (actual: Source): boolean => actual.startsWith("dispatch");
  return /^dispatch:./.test(wanted) ? (actual: Source): boolean => actual.toLowerCase() === wanted : undefined;
});

/** How an item came to the rules, and whether it will come again. */
export const ARRIVAL: Record<string, z.ZodType<Property<Item>>> = {
  source: property(oneOrMore(source), (wanted, _, { sources }) => ({
    holds: wanted.some((matches) => sources.some(matches)),
    found: sources.join(", "),
  })),
  dispatched: property(either([z.boolean(), oneOrMore(text)]), async (wanted, { id }: Item, facts) => {
    const waiting = await facts.dispatches(id);
    return {
      holds: typeof wanted === "boolean" ? wanted === waiting.length > 0 : wanted.some((one) => waiting.includes(one)),
      found: waiting.length > 0 ? [...new Set(waiting.map((one) => one ?? "true"))].join(", ") : "false",
    };
  }),
};
