import { z } from "zod";
import { areDistinct } from "./message-schema.ts";

export const OptionType = {
  subcommand: 1,
  group: 2,
  string: 3,
  integer: 4,
  boolean: 5,
  number: 10,
  attachment: 11,
} as const;

const name = z
  .string()
  .regex(/^[-_'\p{L}\p{N}]{1,32}$/u)
  .refine((text) => text === text.toLowerCase(), "A name must be lower case");
const description = z.string().min(1).max(100);

export const choices = z
  .array(z.object({ name: z.string().min(1).max(100), value: z.union([z.string().max(100), z.number()]) }))
  .max(25);
export type Choice = z.infer<typeof choices>[number];

export interface CommandOption {
  type: number;
  name: string;
  description: string;
  required?: boolean;
  autocomplete?: boolean;
  choices?: Choice[];
  min_value?: number;
  max_value?: number;
  min_length?: number;
  max_length?: number;
  options?: CommandOption[];
}

export const isBranch = ({ type }: CommandOption): boolean => type <= OptionType.group;

function nestsProperly({ type, options = [] }: CommandOption): boolean {
  if (type === OptionType.group) return options.every((child) => child.type === OptionType.subcommand);
  return type === OptionType.subcommand ? !options.some(isBranch) : options.length === 0;
}

const option: z.ZodType<CommandOption> = z
  .object({
    type: z.int().min(1).max(11),
    name,
    description,
    required: z.boolean().optional(),
    autocomplete: z.boolean().optional(),
    choices: choices.optional(),
    min_value: z.number().optional(),
    max_value: z.number().optional(),
    min_length: z.int().min(0).max(6000).optional(),
    max_length: z.int().min(1).max(6000).optional(),
    options: z.lazy(() => options).optional(),
  })
  .refine((one) => !(one.autocomplete && one.choices?.length), "Choices exclude autocomplete")
  .refine(
    (one) => (one.choices ?? []).every(({ value }) => (typeof value === "string") === (one.type === OptionType.string)),
    "A choice must have its option's type",
  )
  .refine((one) => !(isBranch(one) && one.required), "A subcommand cannot be required")
  .refine(nestsProperly, "Only groups hold subcommands, and only subcommands hold values");

const options: z.ZodType<CommandOption[]> = z
  .array(option)
  .max(25)
  .refine((all) => areDistinct(all.map((one) => one.name)), "Option names must be unique")
  .refine((all) => all.every(isBranch) || !all.some(isBranch), "Subcommands cannot stand beside values")
  .refine(
    (all) => all.every((one, index) => !one.required || index === 0 || all[index - 1]?.required),
    "Required options must come first",
  );

function countedLength(node: Omit<CommandOption, "type">): number {
  const ownText = [node.name, node.description, ...(node.choices ?? []).flatMap((one) => [one.name, one.value])];
  return (node.options ?? []).reduce((sum, child) => sum + countedLength(child), ownText.join("").length);
}

const command = z
  .object({
    type: z.literal(1, "The sandbox models only slash commands").default(1),
    name,
    description,
    options: options.optional(),
    default_member_permissions: z.string().regex(/^\d+$/).nullish(),
  })
  .refine((one) => countedLength(one) <= 8000, "A command exceeds 8000 characters");

export const commandList = z
  .array(command)
  .max(100)
  .refine((all) => areDistinct(all.map((one) => one.name)), "Command names must be unique");

export type RegisteredCommand = z.infer<typeof command> & { id: string; application_id: string; guild_id: string };
