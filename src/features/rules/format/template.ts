import Mustache from "mustache";
import { z } from "zod";
import { text, wholeMessage } from "./values.ts";
import { ELSEWHERE, placeOf, type WikiPlace, whyNoPlace } from "./wiki-places.ts";

/** Mustache text, or the wiki page that holds it. */
export type Template = string | WikiPlace;

/** Sections over lists multiply. */
const DEEPEST_SECTIONS = 3;
const LONGEST_TEMPLATE = 40_000;

export const template: z.ZodType<Template> = text.transform((typed, context) => {
  const refuse = (message: string): never => {
    context.addIssue({ code: "custom", message: wholeMessage(message), input: typed });
    return z.NEVER;
  };
  if (ELSEWHERE.test(typed)) return placeOf(typed) ?? refuse(whyNoPlace(typed, "text"));
  const flaw = templateFlaw(typed);
  return flaw ? refuse(`This template ${flaw}.`) : typed;
});

export function templateFlaw(source: string): string | undefined {
  if (source.length > LONGEST_TEMPLATE) return `is longer than ${LONGEST_TEMPLATE} characters`;
  try {
    // A writer of its own each time, because the shared one keeps every template for ever.
    const spans = new Mustache.Writer().parse(source) as Mustache.TemplateSpans;
    return depthOf(spans) > DEEPEST_SECTIONS ? `nests more than ${DEEPEST_SECTIONS} sections` : undefined;
  } catch (error) {
    return `is broken (${(error as Error).message.replace(/ at \d+$/, "")})`;
  }
}

function depthOf(spans: Mustache.TemplateSpans): number {
  return Math.max(0, ...spans.map(([, , , , inner]) => (Array.isArray(inner) ? 1 + depthOf(inner) : 0)));
}
