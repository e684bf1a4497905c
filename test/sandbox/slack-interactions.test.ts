import { App, type BlockButtonAction, LogLevel, type RespondFn, SocketModeReceiver, type types } from "@slack/bolt";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { type SlackSandbox, startSlackSandbox } from "../../sandbox/slack/server.ts";

let slack: SlackSandbox;
let app: App;

const plain = (text: string): types.PlainTextElement => ({ type: "plain_text", text });
const approve: types.ActionsBlock = {
  type: "actions",
  elements: [{ type: "button", text: plain("Approve"), action_id: "approve", value: "7" }],
};
const view: types.ModalView = {
  type: "modal",
  callback_id: "note",
  title: plain("Modnote"),
  submit: plain("Save"),
  blocks: [
    { type: "input", block_id: "text", label: plain("Note"), element: { type: "plain_text_input", action_id: "in" } },
    {
      type: "input",
      block_id: "label",
      label: plain("Label"),
      optional: true,
      element: { type: "static_select", action_id: "in", options: [{ text: plain("Helpful"), value: "HELPFUL_USER" }] },
    },
  ],
};

function newApp(appToken: string): App {
  const options = () => ({ slackApiUrl: slack.env.SLACK_API_URL, retryConfig: { retries: 0 } });
  const logLevel = LogLevel.ERROR;
  // The ping timeout is also the wait before a reconnection.
  const receiver = new SocketModeReceiver({
    appToken,
    logLevel,
    clientPingTimeout: 1000,
    installerOptions: { clientOptions: options() },
  });
  return new App({ token: slack.env.SLACK_BOT_TOKEN, receiver, logLevel, clientOptions: options() });
}

beforeEach(async () => {
  // Bolt logs each of the refusals that these tests provoke.
  vi.spyOn(console, "error").mockReturnValue();
  slack = await startSlackSandbox();
  app = newApp(slack.env.SLACK_APP_TOKEN);
  await app.start();
});

afterEach(async () => {
  vi.useRealTimers();
  await app.stop();
  await slack.close();
});

async function postCard(): Promise<string> {
  const card = { channel: slack.env.SLACK_CHANNEL_ID, text: "Card", blocks: [approve] };
  return (await app.client.chat.postMessage(card)).ts ?? "";
}

/** Acknowledges every press of Approve, and hands over the first. */
function firstClick(): Promise<{ body: BlockButtonAction; respond: RespondFn }> {
  return new Promise((resolve) => {
    app.action<BlockButtonAction>("approve", async ({ ack, body, respond }) => {
      await ack();
      resolve({ body, respond });
    });
  });
}

test("a wrong app token cannot connect", async () => {
  await expect(newApp("xapp-wrong").start()).rejects.toThrow(/invalid_auth/);
});

test("a command's text arrives escaped, and text in the acknowledgement is a private reply", async () => {
  let received = "";
  app.command("/repeats", async ({ ack, command }) => {
    received = command.text;
    await ack(`Hello ${command.user_name}`);
  });
  const exchange = await slack.command("/repeats https://a.test/?a=1&b=2 redd.it/abc <3", { user: slack.stranger });
  expect(received).toBe("<https://a.test/?a=1&amp;b=2> <http://redd.it/abc|redd.it/abc> &lt;3");
  expect(exchange).toMatchObject({ acknowledged: true, replies: [{ text: "Hello visitor", private: true }] });
  expect(slack.messages()).toEqual([]);
});

test("an answer to a click replaces the card unless it says not to", async () => {
  const clicked = firstClick();
  const id = await postCard();
  const [before] = slack.messages();
  const exchange = await slack.click(id, "Approve");
  const { respond } = await clicked;
  await respond({ text: "Just for you", replace_original: false });
  expect(slack.messages()).toMatchObject([{ buttons: ["Approve"], edits: 0 }]);
  await respond("Approved");
  expect(slack.messages()).toMatchObject([{ text: "Approved", buttons: [], edits: 1 }]);
  expect(exchange.replies).toMatchObject([{ text: "Just for you", private: true }]);
  await expect(slack.click(id, "Approve")).rejects.toThrow(/no button/);
  expect(before && (await slack.staleClick(before, "Approve")).acknowledged).toBe(true);
  expect(slack.rejections).toEqual([]);
});

test("a click on a private reply comes without the message, and its response URL works five times", async () => {
  app.command("/more", ({ ack }) => ack({ text: "More", blocks: [approve] }));
  const clicked = firstClick();
  const exchange = await slack.click((await (await slack.command("/more")).reply()).id, "Approve");
  const { body, respond } = await clicked;
  expect(body.message).toBeUndefined();
  for (const text of "12345") await respond({ text, replace_original: true });
  await expect(respond("6")).rejects.toThrow(/404/);
  expect(exchange.replies).toMatchObject([{ text: "5", private: true }]);
  expect(slack.rejections).toEqual(["response_url: used_url"]);
});

test("a dialog shows field errors, and an ephemeral message answers its submission", async () => {
  app.view("note", async ({ ack, view, body, client }) => {
    const { text, label } = view.state.values;
    const choice = label?.in?.selected_option?.value;
    if (!choice) return ack({ response_action: "errors", errors: { label: "Pick one" } });
    await ack();
    const channel = slack.env.SLACK_CHANNEL_ID;
    await client.chat.postEphemeral({ channel, user: body.user.id, text: `${text?.in?.value} ${choice}` });
  });
  const clicked = firstClick();
  const opening = await slack.click(await postCard(), "Approve");
  const { trigger_id } = (await clicked).body;
  await app.client.views.open({ trigger_id, view });
  const dialog = await opening.openedDialog();
  await expect(dialog.submit()).rejects.toThrow(/required/);
  expect((await dialog.submit({ Note: "Kind" })).errors).toEqual({ Label: "Pick one" });
  const saved = await dialog.submit({ Note: "Kind", Label: "Helpful" });
  expect(await saved.reply()).toMatchObject({ text: "Kind HELPFUL_USER", private: true });
  await expect(app.client.views.open({ trigger_id, view })).rejects.toThrow(/exchanged_trigger_id/);
});

test("a trigger opens no oversized dialog, and none at all after three seconds", async () => {
  const clicked = firstClick();
  await slack.click(await postCard(), "Approve");
  const { trigger_id } = (await clicked).body;
  const oversized = { ...view, title: plain("x".repeat(25)) };
  await expect(app.client.views.open({ trigger_id, view: oversized })).rejects.toThrow(/invalid_arguments/);
  vi.setSystemTime(Date.now() + 3000);
  await expect(app.client.views.open({ trigger_id, view })).rejects.toThrow(/expired_trigger_id/);
});

test("a command sent while disconnected is lost, and the next one arrives", async () => {
  app.command("/queue", ({ ack }) => ack());
  slack.dropConnections();
  expect((await slack.command("/queue")).acknowledged).toBe(false);
  await expect.poll(() => slack.connected(), { timeout: 20_000 }).toBe(true);
  expect((await slack.command("/queue")).acknowledged).toBe(true);
});
