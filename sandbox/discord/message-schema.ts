import { z } from "zod";

export const EPHEMERAL = 1 << 6;
export const LOADING = 1 << 7;
const COMPONENTS_V2 = 1 << 15;
const LINK_STYLE = 5;

export const customId = z.string().min(1).max(100);
export const areDistinct = (values: unknown[]): boolean => new Set(values).size === values.length;

const webUrl = z.url({ protocol: /^https?$/ }).regex(/^\S+$/);
const filledText = (limit: number): z.ZodString => z.string().trim().min(1).max(limit);

const embed = z.object({
  title: z.string().trim().max(256).nullish(),
  description: z.string().trim().max(4096).nullish(),
  url: webUrl.max(2048).nullish(),
  timestamp: z.iso.datetime({ offset: true }).nullish(),
  color: z.int().min(0).max(0xffffff).nullish(),
  author: z.object({ name: filledText(256), url: webUrl.nullish(), icon_url: webUrl.nullish() }).nullish(),
  footer: z.object({ text: filledText(2048), icon_url: webUrl.nullish() }).nullish(),
  image: z.object({ url: webUrl.max(2048) }).nullish(),
  thumbnail: z.object({ url: webUrl }).nullish(),
  fields: z
    .array(z.object({ name: filledText(256), value: filledText(1024), inline: z.boolean().nullish() }))
    .max(25)
    .nullish(),
});
export type Embed = z.infer<typeof embed>;

function countedLength({ title, description, author, footer, fields }: Embed): number {
  const fieldTexts = (fields ?? []).flatMap(({ name, value }) => [name, value]);
  return [title, description, author?.name, footer?.text, ...fieldTexts].join("").length;
}

const embeds = z
  .array(embed.refine((one) => countedLength(one) > 0 || one.image || one.thumbnail, "An embed cannot be empty"))
  .max(10)
  .refine((all) => all.reduce((sum, one) => sum + countedLength(one), 0) <= 6000, "Embeds exceed 6000 characters");

const button = z
  .object({
    type: z.literal(2, "The sandbox models only buttons in messages"),
    style: z.int().min(1).max(LINK_STYLE),
    label: filledText(80).optional(),
    emoji: z.object({ name: z.string() }).optional(),
    custom_id: customId.optional(),
    url: webUrl.max(512).optional(),
    disabled: z.boolean().optional(),
  })
  .refine(({ label, emoji }) => label || emoji, "A button needs a label or an emoji")
  .refine(
    ({ style, url, custom_id }) => (style === LINK_STYLE ? url && !custom_id : custom_id && !url),
    "A link button takes only a url, and any other only a custom_id",
  );
export type Button = z.infer<typeof button>;

const actionRow = z.object({ type: z.literal(1), components: z.array(button).min(1).max(5) });
export type ActionRow = z.infer<typeof actionRow>;

const actionRows = z
  .array(actionRow)
  .max(5)
  .refine(
    (rows) => areDistinct(rows.flatMap((row) => row.components.flatMap(({ custom_id }) => custom_id ?? []))),
    "A custom_id cannot be repeated",
  );

const allowedMentions = z
  .object({
    parse: z.array(z.enum(["users", "roles", "everyone"])).default([]),
    users: z.array(z.string()).max(100).default([]),
    roles: z.array(z.string()).max(100).default([]),
  })
  .refine(
    (allowed) => (["users", "roles"] as const).every((kind) => !allowed.parse.includes(kind) || !allowed[kind].length),
    "A kind of mention cannot be both parsed and listed",
  );
export type AllowedMentions = z.infer<typeof allowedMentions>;

export const messageForm = z.object({
  content: z.string().max(2000).nullish(),
  embeds: embeds.nullish(),
  components: actionRows.nullish(),
  allowed_mentions: allowedMentions.nullish(),
  flags: z
    .int()
    .refine((flags) => !(flags & COMPONENTS_V2), "The sandbox does not model Components V2")
    .nullish(),
  nonce: z.union([z.string().max(25), z.int()]).nullish(),
  enforce_nonce: z.boolean().nullish(),
});
