import { z } from "zod";
import type { Account } from "../../../reddit/people.ts";
import type { Item } from "../../../reddit/reddit.ts";
import { UNAVAILABLE_BECAUSE } from "../../../store/items/author-history.ts";
import { type Facts, Unavailable } from "../facts.ts";
import { namePattern, textPatterns } from "../format/patterns.ts";
import { count, countOrShare, isMet, type Threshold } from "../format/thresholds.ts";
import { either, oneOrMore } from "../format/values.ts";
import { join } from "../logic.ts";
import { type Criteria, criteriaOf, type Filter, filterOf, maybeNamed, type Property } from "./filter.ts";
import { modActionTest, type NoteTest, usernoteTest } from "./notes.ts";
import { ageSince, colour, flag, label, matching } from "./properties.ts";

// An author is tested through their item, which carries their flair.

export const authorCriteria: z.ZodType<Criteria<Item>> = criteriaOf<Item>({
  name: matching(oneOrMore(namePattern({})), "part", ({ author }) => author),
  isMod: flag((_, { item, moderators }) => [...moderators, "automoderator"].includes(item.author.toLowerCase())),
  flairText: label(({ traits }) => traits.authorFlair.text),
  flairCssClass: label(({ traits }) => traits.authorFlair.css),
  flairTemplate: label(({ traits }) => traits.authorFlair.templateId),
  flairBackgroundColor: colour(({ traits }) => traits.authorFlair.color),
  shadowBanned: flag(async (_, facts) => (await facts.account()) === "missing"),
  age: ageSince(async (_, facts) => (await accountOf(facts)).createdAt),
  linkKarma: countOrShare.transform(karma("linkKarma")),
  commentKarma: countOrShare.transform(karma("commentKarma")),
  totalKarma: count.transform(karma("totalKarma")),
  verified: flag(async (_, facts) => (await accountOf(facts)).verified),
  description: matching(textPatterns, "part", async (_, facts) => (await accountOf(facts)).description),
  isContributor: flag((_, facts) => facts.isApproved()),
  userNotes: z.array(usernoteTest).transform(anyNoteTest),
  modActions: z.array(modActionTest).transform(anyNoteTest),
}).meta({ id: "authorCriteria" });

export const authorEntry: z.ZodType<Criteria<Item> | string> = either([z.string(), maybeNamed(authorCriteria)]);

export const authorFilter: z.ZodType<Filter<Item>> = filterOf(authorEntry).meta({ id: "authorIs" });

async function accountOf(facts: Facts): Promise<Account> {
  const account = await facts.account();
  if (typeof account === "string") throw new Unavailable(UNAVAILABLE_BECAUSE[account]);
  return account;
}

function karma(kind: "linkKarma" | "commentKarma" | "totalKarma"): (threshold: Threshold) => Property<Item> {
  return (threshold) => async (_, facts) => {
    const account = await accountOf(facts);
    const found = threshold.percent ? `${account[kind]} of ${account.totalKarma}` : String(account[kind]);
    return { holds: isMet(threshold, account[kind], account.totalKarma), found };
  };
}

function anyNoteTest(tests: NoteTest[]): Property<Item> {
  return (_, facts) => join("OR", tests, (test) => test(facts));
}
