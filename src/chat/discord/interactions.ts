import {
  type AutocompleteInteraction,
  type ButtonInteraction,
  type ChatInputCommandInteraction,
  ComponentType,
  cleanContent,
  type Interaction,
  MessageFlags,
  type ModalSubmitInteraction,
  type RepliableInteraction,
} from "discord.js";
import { InputError } from "../../input/input-error.ts";
import { type Card, type Dialog, says } from "../card.ts";
import { SUGGESTION_LIMIT, typedOptions } from "../command.ts";
import type { Invocation } from "../command-line.ts";
import { caption } from "../dialog-fit.ts";
import { type ChatModerator, NOT_A_MODERATOR } from "../platform.ts";
import type { Router } from "../router.ts";
import { claim, UnclearClaim, withRetries } from "./acknowledgement.ts";
import { downloadAttachment } from "./attachments.ts";
import type { DiscordConfig } from "./config.ts";
import { sendCard } from "./refused-picture.ts";
import { renderDialog, renderReply } from "./render.ts";

const PRIVATE = { flags: MessageFlags.Ephemeral } as const;
const MOST_SUGGESTIONS = 25;

/** Every kind of interaction passes the access check here, and is acknowledged before any work begins. */
export async function handleInteraction(
  interaction: Interaction,
  config: DiscordConfig,
  router: Router,
): Promise<void> {
  const moderator = moderatorOf(interaction, config);
  if (interaction.isAutocomplete()) {
    const suggestions = moderator ? await suggest(interaction, router) : [];
    await claim(interaction, () => interaction.respond(suggestions));
  } else if (!moderator) {
    await claim(interaction, () => interaction.reply({ ...renderReply(says(NOT_A_MODERATOR)), ...PRIVATE }));
  } else if (interaction.isChatInputCommand()) {
    const read = (): Invocation => ({ ...invocationOf(interaction, router), files: filesOf(interaction, config) });
    const atOnce = await router.dialog(read, moderator);
    if (atOnce) await respondNow(interaction, atOnce);
    else if (await deferReply(interaction)) await editReply(interaction, await router.command(read, moderator));
  } else if (interaction.isModalSubmit()) {
    if (!(await deferReply(interaction))) return;
    await editReply(interaction, await router.submit(interaction.customId, valuesOf(interaction), moderator));
  } else if (interaction.isButton()) {
    await click(interaction, moderator, router);
  }
}

function deferReply(interaction: RepliableInteraction): Promise<boolean> {
  return claim(interaction, () => interaction.deferReply(PRIVATE));
}

function editReply(interaction: RepliableInteraction, card: Card): Promise<void> {
  return sendCard(card, (card) => withRetries(() => interaction.editReply(renderReply(card))));
}

function moderatorOf({ guildId, member, user }: Interaction, config: DiscordConfig): ChatModerator | undefined {
  if (guildId !== config.guildId || !member) return undefined;
  const roles = Array.isArray(member.roles) ? member.roles : [...member.roles.cache.keys()];
  if (!roles.some((role) => config.modRoleIds.includes(role))) return undefined;
  // The account name, since a nickname can be anyone's.
  return { kind: "chat", platform: "discord", id: user.id, name: user.username };
}

async function click(interaction: ButtonInteraction, moderator: ChatModerator, router: Router): Promise<void> {
  const kind = router.kindOf(interaction.customId);
  // A dialog has to be the first response, so its button is the one that is never deferred.
  if (kind !== "asks") {
    const claimed = kind === "replies" ? deferReply(interaction) : claim(interaction, () => interaction.deferUpdate());
    const isOurs = await claimed.catch(async (error: unknown) => {
      if (kind !== "acts" || !(error instanceof UnclearClaim)) throw error;
      // The moderator sees the click as accepted, so it must run. If another process runs it too, that is harmless.
      await router.click(interaction.customId, moderator);
      return false;
    });
    if (!isOurs) return;
  }
  const answer = await router.click(interaction.customId, moderator);
  if (!answer) return;
  if (kind === "asks" || "fields" in answer) await respondNow(interaction, answer);
  else if (kind === "acts") await withRetries(() => interaction.followUp({ ...renderReply(answer), ...PRIVATE }));
  else await editReply(interaction, answer);
}

async function respondNow(
  interaction: ChatInputCommandInteraction | ButtonInteraction,
  answer: Card | Dialog,
): Promise<void> {
  await claim(interaction, () =>
    "fields" in answer
      ? interaction.showModal(renderDialog(answer))
      : interaction.reply({ ...renderReply(answer), ...PRIVATE }),
  );
}

async function suggest(
  interaction: AutocompleteInteraction,
  router: Router,
): Promise<{ name: string; value: string }[]> {
  const suggestions = await router.suggestions(
    invocationOf(interaction, router),
    interaction.options.getFocused(true).name,
  );
  return suggestions
    .filter(({ value }) => value !== "" && value.length <= SUGGESTION_LIMIT)
    .slice(0, MOST_SUGGESTIONS)
    .map(({ value, label }) => ({ name: caption(label, SUGGESTION_LIMIT), value }));
}

function filesOf({ options }: ChatInputCommandInteraction, { apiUrl }: DiscordConfig): Invocation["files"] {
  const given = options.data.flatMap((option) => option.options ?? option);
  return Object.fromEntries(
    given.flatMap(({ name, attachment }) =>
      attachment ? [[name, (maxBytes: number) => downloadAttachment(attachment, maxBytes, apiUrl)]] : [],
    ),
  );
}

function invocationOf(interaction: ChatInputCommandInteraction | AutocompleteInteraction, router: Router): Invocation {
  const name = [interaction.commandName, interaction.options.getSubcommand(false)].filter(Boolean).join(" ");
  const command = router.commands.find((candidate) => candidate.name === name);
  if (!command) throw new InputError(`There is no command /${name}. See /modroom help.`);
  const { options, channel } = interaction;
  const sent = typedOptions(command).map(([key]) => [key, String(options.get(key)?.value ?? "")] as const);
  const values = Object.fromEntries(sent);
  if (!channel || command.needsIds?.(values)) return { command, values };
  // A picked #channel arrives as <#id>, which would mean nothing on Reddit.
  return { command, values: Object.fromEntries(sent.map(([key, text]) => [key, cleanContent(text, channel)])) };
}

function valuesOf({ fields }: ModalSubmitInteraction): Record<string, string> {
  const values: Record<string, string> = {};
  for (const [name, field] of fields.fields) {
    if (field.type === ComponentType.TextInput) values[name] = field.value;
    if (field.type === ComponentType.StringSelect) values[name] = field.values[0] ?? "";
  }
  return values;
}
