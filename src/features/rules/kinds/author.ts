import { z } from "zod";
import { authorEntry } from "../filters/author.ts";
import { passes } from "../filters/filter.ts";
import { condition } from "../format/values.ts";
import { defineRule } from "./rule.ts";

/** The `authorIs` filter as a rule. */
export const author = defineRule(
  "author",
  {
    include: z.array(authorEntry).default([]),
    exclude: z.array(authorEntry).default([]),
    excludeCondition: condition.optional(),
  },
  (filter, facts, named) => passes(filter, facts.item, facts, named),
);
