import { webApi } from "@slack/bolt";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { type SlackSandbox, startSlackSandbox } from "../../sandbox/slack/server.ts";

let slack: SlackSandbox;
let client: webApi.WebClient;
let channel: string;

const clientOf = ({ env }: SlackSandbox, token = env.SLACK_BOT_TOKEN): webApi.WebClient =>
  new webApi.WebClient(token, { slackApiUrl: env.SLACK_API_URL, retryConfig: { retries: 0 } });

beforeEach(async () => {
  // The client logs each of the refusals that these tests provoke.
  vi.spyOn(console, "error").mockReturnValue();
  slack = await startSlackSandbox();
  client = clientOf(slack);
  channel = slack.env.SLACK_CHANNEL_ID;
});

afterEach(() => slack.close());

const post = (blocks: object[], text = "Card"): Promise<webApi.WebAPICallResult> =>
  client.apiCall("chat.postMessage", { channel, text, blocks });
const section = (text: string, verbatim = true): object => ({
  type: "section",
  text: { type: "mrkdwn", text, verbatim },
});
const quote = (text: string): object => ({
  type: "rich_text",
  elements: [{ type: "rich_text_quote", elements: [{ type: "text", text }] }],
});
const button = { type: "button", text: { type: "plain_text", text: "Go" }, action_id: "go" };

test("set-up mistakes are errors under HTTP 200, and no fault of the bot's", async () => {
  await expect(clientOf(slack, "xoxb-wrong").auth.test()).rejects.toThrow(/invalid_auth/);
  await expect(client.apps.connections.open()).rejects.toThrow(/not_allowed_token_type/);
  await expect(client.chat.postMessage({ channel: "C0", text: "a" })).rejects.toThrow(/channel_not_found/);
  const unjoined = { channel: slack.unjoinedChannelId, text: "a" };
  await expect(client.chat.postMessage(unjoined)).rejects.toThrow(/not_in_channel/);
  expect(slack.requests.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
  expect(slack.rejections).toEqual([]);
});

test("a token reports its scopes and is held to them", async () => {
  const narrow = await startSlackSandbox({ scopes: ["commands"] });
  expect((await clientOf(narrow).auth.test()).response_metadata?.scopes).toEqual(["commands"]);
  await expect(clientOf(narrow).conversations.history({ channel })).rejects.toThrow(/missing_scope/);
  await narrow.close();
});

test.each([
  ["a long section", [section("x".repeat(3001))]],
  ["an empty section", [section("")]],
  ["empty rich text", [quote("")]],
  ["a repeated action id", [{ type: "actions", elements: [button, button] }]],
  ["an unknown property", [{ type: "divider", color: "red" }]],
  ["51 blocks", Array.from({ length: 51 }, () => ({ type: "divider" }))],
])("a message with %s is refused and recorded", async (_, blocks) => {
  await expect(post(blocks)).rejects.toThrow(/invalid_blocks/);
  expect(slack.rejections).toHaveLength(1);
  expect(slack.messages()).toEqual([]);
});

test("markup works in mrkdwn and is literal in rich text", async () => {
  await post([
    section("*<https://a.test/?a=1&amp;b=2|real>* &lt;!here&gt; snake_case_name <!date^0^{date}|then> @channel"),
    quote("<https://b.test|fake> *a* &amp; <!here>"),
  ]);
  expect(slack.messages()).toMatchObject([
    {
      text: "real <!here> snake_case_name 1970-01-01 00:00 UTC @channel\n<https://b.test|fake> *a* &amp; <!here>",
      links: [{ label: "real", url: "https://a.test/?a=1&b=2" }],
      pings: [],
    },
  ]);
});

test("the unseen fallback text and mrkdwn that is not verbatim can both ping", async () => {
  await post([section("@channel", false)], `<!here> <@${slack.stranger.id}>`);
  expect(slack.messages()).toMatchObject([{ text: "@channel", pings: ["@here", "@visitor", "@channel"] }]);
});

test("an update with only text removes the blocks, and a deleted message takes none", async () => {
  const changes: string[] = [];
  slack.onChange(({ buttons }, change) => changes.push(`${change} ${buttons.length}`));
  await post([{ type: "actions", elements: [button] }]);
  const ts = slack.messages()[0]?.id ?? "";
  await client.chat.update({ channel, ts, text: "Done" });
  expect(changes).toEqual(["posted 1", "edited 0"]);
  slack.deleteMessage(ts);
  await expect(client.chat.update({ channel, ts, text: "Again" })).rejects.toThrow(/message_not_found/);
});

test("history pages newest first, with metadata payloads only on request", async () => {
  for (const text of "abcd") {
    await client.chat.postMessage({ channel, text, metadata: { event_type: "card", event_payload: { text } } });
  }
  const query = { channel, oldest: slack.messages()[0]?.id ?? "", limit: 2 };
  const first = await client.conversations.history(query);
  const cursor = first.response_metadata?.next_cursor ?? "";
  const second = await client.conversations.history({ ...query, cursor, include_all_metadata: true });
  expect(first.messages?.map(({ text, metadata }) => [text, metadata?.event_payload])).toEqual([
    ["d", undefined],
    ["c", undefined],
  ]);
  expect(second).toMatchObject({ has_more: false, messages: [{ metadata: { event_payload: { text: "b" } } }] });
});
