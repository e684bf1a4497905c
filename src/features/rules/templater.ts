import Mustache from "mustache";
import { escapeLine } from "../../text/reddit-markdown.ts";
import { REDDIT_SITE } from "../../text/reddit-site.ts";
import { shorten } from "../../text/shorten.ts";
import { authorFor, notesFor } from "./author-variables.ts";
import { type Facts, Unavailable } from "./facts.ts";
import { describeSpan } from "./format/spans.ts";
import { type Template, templateFlaw } from "./format/template.ts";

const SHORT_TITLE = 15;
const COMMENT_AS_TITLE = 50;
const FOOTER = "\n\n---\n\n*I am a bot. If this is a mistake, [message the moderators]({{modmailLink}}).*";

/** What a check has found and done so far, for its templates. */
export interface CheckProgress {
  check: string;
  rules: Record<string, unknown>;
  ruleSummary: string[];
  actions: Record<string, unknown>;
  actionSummary: string[];
}

/** Fills in the templates of one triggered check. */
export class Templater {
  readonly #facts: Facts;
  readonly #progress: CheckProgress;
  readonly #footer: Template | false;

  constructor(facts: Facts, progress: CheckProgress, footer: Template | false = FOOTER) {
    this.#facts = facts;
    this.#progress = progress;
    this.#footer = footer;
  }

  /** One line, for reports, notes and flair. */
  async line(template: Template | undefined, limit: number): Promise<string> {
    return shorten((await this.#render(template ?? "", (text) => text)).replace(/\s+/g, " ").trim(), limit);
  }

  /** Markdown with its footer. Whatever is filled in stays text, also inside triple braces. */
  async message(template: Template, limit: number, footer = this.#footer): Promise<string> {
    const asText = (text: string): string => escapeLine(text.replace(/\s+/g, " "));
    const ending = footer === false ? "" : (await this.#render(footer, asText)).trim();
    const kept = ending && `\n\n${shorten(ending, limit / 2)}`;
    const body = (await this.#render(template, asText)).trim();
    return body && shorten(body, limit - kept.length) + kept;
  }

  async #render(template: Template, asText: (text: string) => string): Promise<string> {
    const source =
      typeof template === "string" ? template : await this.#facts.wikiPage(template.page, template.subreddit);
    const flaw = typeof template !== "string" && templateFlaw(source);
    if (flaw) throw new Unavailable(`the wiki page ${template.page} ${flaw}`);
    const { ruleSummary, actionSummary, ...progress } = this.#progress;
    const list = (lines: string[]): string => lines.map((line) => `* ${asText(line)}`).join("\n");
    const { item, ...general } = viewOf(this.#facts);
    const author = await authorFor(source, this.#facts);
    const all = { ...general, ...progress, item: { ...item, author, notes: await notesFor(source, this.#facts) } };
    const safe = sanitised(all, asText) as { item: { author: object } };
    // It is a name by itself, and has fields too.
    Object.assign(safe.item.author, { [Symbol.toPrimitive]: () => asText(this.#facts.item.author) });
    const view = Object.assign(safe, {
      ruleSummary: list(ruleSummary),
      actionSummary: list(actionSummary),
    });
    try {
      // Percentages carry their sign, and ContextMod's own examples add another.
      return new Mustache.Writer().render(source, view, undefined, { escape: String }).replace(/(?<=\d%)%/g, "");
    } catch {
      throw new Unavailable("its template could not be filled in");
    }
  }
}

function viewOf({ item, now, botName }: Facts): Record<string, unknown> & { item: object } {
  const { subreddit, permalink, traits } = item;
  const title = item.kind === "post" ? (item.title ?? "") : shorten(item.body, COMMENT_AS_TITLE);
  const reportsBy = (moderators: boolean): number =>
    traits.reports.reduce((sum, { moderator, count }) => sum + (Boolean(moderator) === moderators ? count : 0), 0);
  const modmailLink = `${REDDIT_SITE}/message/compose?to=%2Fr%2F${subreddit}&message=${encodeURIComponent(permalink)}`;
  return {
    manager: subreddit,
    subName: subreddit,
    permaLink: permalink,
    modmailLink,
    botLink: `${REDDIT_SITE}/user/${botName}`,
    item: {
      kind: item.kind === "post" ? "submission" : "comment",
      id: item.id,
      subreddit,
      permalink,
      title,
      shortTitle: shorten(title, SHORT_TITLE),
      url: item.url ?? (item.kind === "post" ? permalink : null),
      votes: item.score,
      upvoteRatio: item.upvoteShare === null ? null : `${Math.round(item.upvoteShare * 100)}%`,
      age: describeSpan(now.getTime() - item.createdAt.getTime()),
      nsfw: traits.nsfw,
      spoiler: traits.spoiler,
      op: item.byOp || item.kind === "post",
      reports: reportsBy(true) + reportsBy(false),
      modReports: reportsBy(true),
      userReports: reportsBy(false),
    },
  };
}

/** A copy whose texts are made safe, and whose objects have no inherited functions for a template to call. */
function sanitised(value: unknown, asText: (text: string) => string): unknown {
  if (typeof value === "string") return asText(value);
  if (Array.isArray(value)) return value.map((one) => sanitised(one, asText));
  if (typeof value !== "object" || value === null) return value;
  return Object.setPrototypeOf(
    Object.fromEntries(Object.entries(value).map(([key, one]) => [key, sanitised(one, asText)])),
    null,
  );
}
