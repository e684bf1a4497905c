import type { App, BlockAction, RespondFn } from "@slack/bolt";
import { type Card, says } from "../card.ts";
import { readCommandLine } from "../command-line.ts";
import type { Desk } from "../desk.ts";
import { type ChatModerator, REFUSAL } from "../platform.ts";
import type { SlackConfig } from "./config.ts";
import { renderCard, renderDialog } from "./render.ts";
import { typedText } from "./typed-text.ts";

interface Caller {
  teamId: string | undefined;
  id: string;
  name: string | undefined;
}

const ANY = /.*/;

export function listen(app: App, config: SlackConfig, teamId: string, desk: Desk): void {
  /** Every kind of interaction passes the access check here, and is acknowledged before any work begins. */
  const attend = (
    caller: Caller,
    ack: () => Promise<void>,
    reply: (card: Card) => Promise<unknown>,
    handle: (moderator: ChatModerator) => Promise<Card | undefined>,
  ): Promise<void> =>
    desk.attend(async () => {
      await ack();
      const allowed = caller.teamId === teamId && config.modUserIds.includes(caller.id);
      const card = allowed
        ? await handle({ kind: "chat", platform: "slack", id: caller.id, name: caller.name ?? caller.id })
        : says(REFUSAL);
      if (card) await reply(card);
    });

  app.command(ANY, ({ command, ack, respond }) => {
    const caller = { teamId: command.team_id, id: command.user_id, name: command.user_name };
    const line = `${command.command} ${typedText(command.text)}`;
    return attend(caller, ack, privately(respond), (moderator) =>
      desk.command(() => readCommandLine(line, desk.commands), moderator),
    );
  });

  app.action<BlockAction>(ANY, ({ body, action, ack, respond, client }) => {
    const caller = { teamId: body.team?.id, id: body.user.id, name: body.user.username };
    return attend(caller, ack, privately(respond), async (moderator) => {
      const answer = await desk.click(action.action_id, moderator);
      if (!answer || !("fields" in answer)) return answer;
      const view = renderDialog(answer, body.channel?.id ?? config.channelId);
      await client.views.open({ trigger_id: body.trigger_id, view });
      return undefined;
    });
  });

  app.view(ANY, ({ body, view, ack, client }) => {
    const caller = { teamId: body.team?.id, id: body.user.id, name: body.user.name };
    const reply = (card: Card): Promise<unknown> =>
      client.chat.postEphemeral({ channel: view.private_metadata, user: caller.id, ...renderCard(card) });
    const values = Object.entries(view.state.values).map(([name, { [name]: field }]) => [
      name,
      field?.value ?? field?.selected_option?.value ?? "",
    ]);
    return attend(caller, ack, reply, (moderator) =>
      desk.submit(view.callback_id, Object.fromEntries(values), moderator),
    );
  });
}

/** After a click, Slack would otherwise put the reply in the card's place. */
function privately(respond: RespondFn): (card: Card) => Promise<unknown> {
  return (card) => respond({ response_type: "ephemeral", replace_original: false, ...renderCard(card) });
}
