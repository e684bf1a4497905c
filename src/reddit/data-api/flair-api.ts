import { z } from "zod";
import { truncate } from "../../text/shorten.ts";
import { readBody } from "../answers.ts";
import { lenientArray, text } from "../fields.ts";
import { FLAIR_LENGTH, type Flair, type FlairChoice } from "../flair.ts";
import type { Priority } from "../reddit.ts";
import type { Connection } from "./connection.ts";
import { pathOf } from "./parameters.ts";

const templatesShape = lenientArray(z.object({ id: text, text: text.catch("") }));

export function flairApi(connection: Connection): Flair {
  const set = async (
    subreddit: string,
    target: { link: string } | { name: string },
    { text, css, templateId }: FlairChoice,
    priority: Priority,
  ): Promise<void> => {
    const form = { ...target, text: truncate(text, FLAIR_LENGTH), css_class: css };
    const [endpoint, parameters] = templateId
      ? ["selectflair", { ...form, flair_template_id: templateId }]
      : ["flair", { ...form, text: form.text ?? "", css_class: css ?? "" }];
    await connection.post(`${pathOf(subreddit)}/api/${endpoint}`, parameters, priority);
  };

  return {
    postTemplates: async (subreddit, priority) =>
      readBody(templatesShape, await connection.get(`${pathOf(subreddit)}/api/link_flair_v2`, {}, priority)),
    setOnPost: ({ subreddit, postId, ...choice }, priority) => set(subreddit, { link: postId }, choice, priority),
    setOnUser: ({ subreddit, user, ...choice }, priority) => set(subreddit, { name: user }, choice, priority),
  };
}
