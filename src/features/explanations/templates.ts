import { spelledDuration } from "../../input/durations.ts";
import { sameName } from "../../input/names.ts";
import { SUBJECT_LENGTH } from "../../reddit/modmail.ts";
import { TEXT_LENGTH } from "../../reddit/reddit.ts";
import type { StoredItem } from "../../store/items/stored-items.ts";
import { escapeLine, wrapLines } from "../../text/reddit-markdown.ts";
import { fitText, shorten } from "../../text/shorten.ts";
import type { ExplainSettings } from "./settings.ts";

export interface TemplateValues {
  post: StoredItem;
  botName: string;
  /** The flow's comment was written by an account that the bot no longer has. */
  commentIsFormerBots?: boolean;
  settings: ExplainSettings;
}

type Values = Record<string, string | undefined>;

const QUOTED_BODY_LENGTH = 1000;

/** One pass, so nothing that a user wrote is ever taken for a placeholder. An unknown one stays as it is. */
function fill(template: string, values: Values): string {
  return template
    .replace(/\{(\w+)\}/g, (whole, name: string) => (Object.hasOwn(values, name) ? values[name] : undefined) ?? whole)
    .trim();
}

export function messageText(template: string, facts: TemplateValues, extra: Values = {}): string {
  return shorten(fill(template, { ...markdownValues(facts), ...extra }), TEXT_LENGTH);
}

/** An explanation that would overflow the comment is shortened inside its spoiler or quote. */
export function commentText(templates: string[], facts: TemplateValues, explanation: string | undefined): string {
  const values = markdownValues(facts);
  // A quote works only at the start of a line, and would run on into what follows.
  const template = templates.join("\n\n").replace(/\s*\{explanation\}\s*/g, "\n\n{explanation}\n\n");
  const wrapping = facts.settings.spoiler ? "spoiler" : "quote";
  const whole = (text: string | undefined): string =>
    fill(template, { ...values, explanation: text && wrapLines(text, wrapping) });
  const fitted = explanation && fitText(explanation, (text) => whole(text).length <= TEXT_LENGTH);
  return shorten(whole(fitted), TEXT_LENGTH);
}

/** The id keeps Reddit from folding two posts' requests into one conversation, and is how a request is found again. */
export function subjectText(facts: TemplateValues): string {
  const id = ` [${facts.post.id}]`;
  return plainText(facts.settings.messageSubject, facts, SUBJECT_LENGTH - id.length) + id;
}

export function plainText(template: string, facts: TemplateValues, limit: number): string {
  return shorten(fill(template, plainValues(facts)).replace(/\s+/g, " "), limit);
}

function plainValues({ post, botName, settings }: TemplateValues): Values {
  const { replyDuration, lateReplyDuration } = settings;
  const link = (post.url && URL.parse(post.url, post.permalink)) || new URL(post.permalink);
  const late =
    lateReplyDuration > 0 ? ` A reply within ${spelledDuration(lateReplyDuration)} after that brings it back.` : "";
  return {
    author: post.author ?? "[deleted]",
    subreddit: post.subreddit,
    title: post.title ?? "your post",
    url: post.permalink,
    permalink: post.permalink,
    link: link.href.replace(/[()[\]]/g, (bracket) => `%${bracket.charCodeAt(0).toString(16).toUpperCase()}`),
    domain: post.url ? link.hostname : `self.${post.subreddit}`,
    score: String(post.score ?? "hidden"),
    kind: "submission",
    mod: botName,
    id: post.id.slice(3),
    fullname: post.id,
    body: shorten(post.body, QUOTED_BODY_LENGTH),
    replyDuration: spelledDuration(replyDuration),
    lateReplyDuration: spelledDuration(lateReplyDuration),
    minLength: String(Math.max(1, settings.minLength)),
    urlRule: settings.requireUrl ? "it needs a link" : "it must not have a link",
    deadlineNotice:
      replyDuration > 0 && (!post.approvedBy || sameName(post.approvedBy, botName))
        ? `Without a reply within ${spelledDuration(replyDuration)}, the post will be removed.${late}`
        : "",
  };
}

function markdownValues(facts: TemplateValues): Values {
  const values = plainValues(facts);
  return {
    ...values,
    title: escapeLine((values.title ?? "").replace(/\s+/g, " ")),
    body: wrapLines(values.body ?? "", "quote"),
  };
}
