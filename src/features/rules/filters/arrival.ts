import type { z } from "zod";
import type { Item } from "../../../reddit/reddit.ts";
import { POLL_SOURCES } from "../facts.ts";
import { oneOrMore, readAs, unsupported } from "../format/values.ts";
import type { Property } from "./filter.ts";
import { property } from "./properties.ts";

const source = readAs(`poll, or poll: and one of ${POLL_SOURCES.join(", ")}`, (typed) => {
  const named = POLL_SOURCES.filter((known) => ["poll", `poll:${known.toLowerCase()}`].includes(typed.toLowerCase()));
  // ContextMod's dashboard is no source here, so `user` matches nothing.
  return named.length > 0 || typed === "user" ? named : undefined;
});

/** How an item came to the rules, and whether it will come again. */
export const ARRIVAL: Record<string, z.ZodType<Property<Item> | undefined>> = {
  source: property(oneOrMore(source), (wanted, _, { sources }) => ({
    holds: wanted.flat().some((one) => sources.includes(one)),
    found: sources.join(", "),
  })),
  dispatched: unsupported("Modroom has no dispatch action, so it cannot test dispatched."),
};
