import { z } from "zod";
import type { Step } from "../../../pipeline/cases/steps.ts";
import { POST_LENGTH, TITLE_LENGTH } from "../../../reddit/posts.ts";
import { Unavailable } from "../facts.ts";
import { template } from "../format/template.ts";
import { oneOrMore, readAs, text } from "../format/values.ts";
import { defineAction, footer } from "./action.ts";

const target = readAs("self or a subreddit", (typed) => /^(?:\/?r\/)?(\w[\w-]{1,22})\/?$/i.exec(typed)?.[1]);
const off = z.boolean().default(false);

export const submission = defineAction(
  "submission",
  {
    title: template,
    content: template.optional(),
    footer: footer.optional(),
    url: template.optional(),
    targets: oneOrMore(target).default(["self"]),
    flairId: text.optional(),
    flairText: text.optional(),
    nsfw: off,
    spoiler: off,
    distinguish: off,
    sticky: off,
    lock: off,
  },
  async (options, { item }, templater) => {
    const { content, nsfw, spoiler, flairId, flairText, sticky, lock } = options;
    const subject = await templater.line(options.title, TITLE_LENGTH);
    if (!subject) throw new Unavailable("its title is empty");
    const url = options.url && (await templater.line(options.url, POST_LENGTH));
    if (url !== undefined && !/^https?:$/.test(URL.parse(url)?.protocol ?? ""))
      throw new Unavailable("its url is not a web address");
    const text = content && (await templater.message(content, POST_LENGTH, options.footer));

    const names = options.targets.map((name) => (name === "self" ? item.subreddit : name));
    const distinguish = options.distinguish || sticky;
    const marks: Step[] = distinguish || lock ? [{ request: { type: "mark", distinguish, sticky, lock } }] : [];
    const steps = [...new Map(names.map((name) => [name.toLowerCase(), name])).values()].flatMap((name): Step[] => [
      { request: { type: "submit", in: name, subject, text, url, nsfw, spoiler, flairId, flairText } },
      ...marks,
    ]);
    return { steps };
  },
);
