import { z } from "zod";
import { authorEntry } from "../filters/author.ts";
import { including, passes } from "../filters/filter.ts";
import { defineRule } from "./rule.ts";

/** The `authorIs` filter as a rule: where a filter would skip, this fails. */
export const author = defineRule(
  "author",
  { include: z.array(authorEntry).default([]), exclude: z.array(authorEntry).default([]) },
  ({ include, exclude }, facts, named) => passes(including(include, exclude), facts.item, facts, named),
);
