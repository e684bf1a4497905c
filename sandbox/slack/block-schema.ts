import { randomBytes } from "node:crypto";
import { z } from "zod";

const MESSAGE_BLOCKS_LIMIT = 50;
const MODAL_BLOCKS_LIMIT = 100;

const areDistinct = (values: string[]): boolean => new Set(values).size === values.length;
const filled = (limit: number): z.ZodString => z.string().min(1).max(limit);
/** Slack invents the block and action ids that are left out. */
const id = filled(255).default(() => randomBytes(4).toString("base64url"));

interface PlainText {
  type: "plain_text";
  text: string;
}
export type TextObject = PlainText | { type: "mrkdwn"; text: string; verbatim?: boolean };

function plainText(limit: number): z.ZodType<PlainText> {
  return z.strictObject({ type: z.literal("plain_text"), text: filled(limit), emoji: z.boolean().optional() });
}

function anyText(limit: number): z.ZodType<TextObject> {
  const mrkdwn = z.strictObject({ type: z.literal("mrkdwn"), text: filled(limit), verbatim: z.boolean().optional() });
  return z.union([plainText(limit), mrkdwn], `Must be a plain_text or mrkdwn object of 1 to ${limit} characters`);
}

const buttonStyle = z.enum(["primary", "danger"]).optional();
const button = z.strictObject({
  type: z.literal("button"),
  action_id: id,
  text: plainText(75),
  value: filled(2000).optional(),
  url: z.url().max(3000).optional(),
  style: buttonStyle,
  accessibility_label: filled(75).optional(),
  confirm: z
    .strictObject({
      title: plainText(100),
      text: anyText(300),
      confirm: plainText(30),
      deny: plainText(30),
      style: buttonStyle,
    })
    .optional(),
});
export type Button = z.infer<typeof button>;

const textInput = z.strictObject({
  type: z.literal("plain_text_input"),
  action_id: id,
  initial_value: z.string().max(3000).optional(),
  placeholder: plainText(150).optional(),
  multiline: z.boolean().optional(),
  focus_on_load: z.boolean().optional(),
  min_length: z.int().min(0).max(3000).default(0),
  max_length: z.int().min(1).max(3000).default(3000),
});

const option = z.strictObject({ text: plainText(75), value: filled(150), description: plainText(75).optional() });
const staticSelect = z
  .strictObject({
    type: z.literal("static_select"),
    action_id: id,
    options: z.array(option).min(1).max(100),
    initial_option: option.optional(),
    placeholder: plainText(150).optional(),
    focus_on_load: z.boolean().optional(),
  })
  .refine(
    ({ options, initial_option: initial }) =>
      !initial || options.some((one) => JSON.stringify(one) === JSON.stringify(initial)),
    "initial_option must equal one of the options",
  );

const style = z.partialRecord(z.enum(["bold", "italic", "strike", "code"]), z.boolean()).optional();
const richTextSpan = z.discriminatedUnion("type", [
  z.strictObject({ type: z.literal("text"), text: z.string().min(1), style }),
  z.strictObject({ type: z.literal("link"), url: z.url(), text: z.string().min(1).optional(), style }),
  z.strictObject({ type: z.literal("user"), user_id: z.string().min(1), style }),
  z.strictObject({ type: z.literal("broadcast"), range: z.enum(["here", "channel", "everyone"]) }),
  z.strictObject({
    type: z.literal("date"),
    timestamp: z.int().min(0).max(1e11),
    format: z.string().min(1),
    fallback: z.string().optional(),
    style,
  }),
]);
export type RichTextSpan = z.infer<typeof richTextSpan>;

const richTextPart = z.strictObject({
  type: z.enum(["rich_text_section", "rich_text_quote", "rich_text_preformatted"]),
  elements: z.array(richTextSpan).min(1),
  border: z.literal([0, 1]).optional(),
});

const block = z.discriminatedUnion("type", [
  z
    .strictObject({
      type: z.literal("section"),
      block_id: id,
      text: anyText(3000).optional(),
      fields: z.array(anyText(2000)).min(1).max(10).optional(),
      accessory: button.optional(),
      expand: z.boolean().optional(),
    })
    .refine(({ text, fields }) => text || fields, "A section needs text or fields"),
  z.strictObject({ type: z.literal("context"), block_id: id, elements: z.array(anyText(3000)).min(1).max(10) }),
  z.strictObject({ type: z.literal("header"), block_id: id, text: plainText(150) }),
  z.strictObject({
    type: z.literal("image"),
    block_id: id,
    image_url: z.url({ protocol: /^https?$/ }).max(3000),
    alt_text: filled(2000),
    title: plainText(2000).optional(),
  }),
  z.strictObject({ type: z.literal("divider"), block_id: id }),
  z
    .strictObject({ type: z.literal("actions"), block_id: id, elements: z.array(button).min(1).max(25) })
    .refine(({ elements }) => areDistinct(elements.map((one) => one.action_id)), "An action_id cannot be repeated"),
  z.strictObject({
    type: z.literal("input"),
    block_id: id,
    label: plainText(2000),
    hint: plainText(2000).optional(),
    optional: z.boolean().optional(),
    element: z.discriminatedUnion("type", [textInput, staticSelect]),
  }),
  z.strictObject({ type: z.literal("rich_text"), block_id: id, elements: z.array(richTextPart).min(1) }),
]);
export type Block = z.infer<typeof block>;
export type InputBlock = Extract<Block, { type: "input" }>;

function blockList(limit: number): z.ZodType<Block[]> {
  return z
    .array(block)
    .max(limit)
    .refine((all) => areDistinct(all.map((one) => one.block_id)), "A block_id cannot be repeated");
}

export const messageBlocks = blockList(MESSAGE_BLOCKS_LIMIT);

export const modalView = z
  .strictObject({
    type: z.literal("modal"),
    title: plainText(24),
    submit: plainText(24).optional(),
    close: plainText(24).optional(),
    blocks: blockList(MODAL_BLOCKS_LIMIT),
    callback_id: z.string().max(255).default(""),
    private_metadata: z.string().max(3000).default(""),
    external_id: z.string().max(255).optional(),
    clear_on_close: z.boolean().optional(),
    notify_on_close: z.boolean().optional(),
  })
  .refine(
    ({ submit, blocks }) => submit || blocks.every(({ type }) => type !== "input"),
    "Inputs need a submit button",
  );
export type Modal = z.infer<typeof modalView>;
