import { describe, expect, it } from "vitest";
import { BOT_NAME } from "../../sandbox/reddit/model.ts";
import { client, site, useRedditSandbox } from "../support/reddit-wire.ts";
import type { Answer } from "../support/wire-client.ts";

useRedditSandbox();

const MAIL = "/api/mod/conversations";

function create(form: Record<string, string> = {}): Promise<Answer> {
  site.account("Ann");
  return client.post(MAIL, { srName: "cats", to: "ann", subject: "Your post", body: "Why?", ...form });
}

async function newConversation(form?: Record<string, string>): Promise<string> {
  return (await create(form)).body.conversation.id;
}

async function stateOf(id: string): Promise<number> {
  return (await client.get(`${MAIL}/${id}`)).body.conversation.state;
}

describe("starting a conversation", () => {
  it("puts it in progress, with a hidden author whom moderators still see", async () => {
    const { status, body } = await create({ subject: "s".repeat(100), isAuthorHidden: "True" });
    expect(status).toBe(201);
    expect(body.conversation).toMatchObject({ state: 1, participant: { name: "Ann" }, lastUserUpdate: null });
    expect(Object.values(body.messages)).toMatchObject([{ author: { name: BOT_NAME, isHidden: true, isMod: true } }]);
    expect(site.conversations).toMatchObject([
      { subreddit: "Cats", participant: "Ann", isInternal: false, messages: [{ body: "Why?", isAuthorHidden: true }] },
    ]);
  });

  it.each(["mia", BOT_NAME, ""])("with %j makes an internal discussion that cannot be archived", async (to) => {
    const id = await newConversation({ to });
    expect(await client.post(`${MAIL}/${id}/archive`, {})).toMatchObject({
      status: 422,
      body: { reason: "UNKNOWN_ERROR", explanation: expect.stringContaining("internal") },
    });
    expect(site.conversations).toMatchObject([
      { participant: null, isInternal: true, archived: false, messages: [{ isInternal: true }] },
    ]);
  });

  it.each([
    ["TOO_LONG", "subject", "s".repeat(101)],
    ["TOO_LONG", "body", "b".repeat(10_001)],
    ["NO_TEXT", "subject", ""],
    ["NO_TEXT", "body", " "],
    ["SUBREDDIT_NOEXIST", "srName", "Nowhere"],
    ["USER_DOESNT_EXIST", "to", "nobody"],
    ["USER_DOESNT_EXIST", "to", "gone"],
    ["INVALID_USER", "to", "suspended"],
    ["NOT_WHITELISTED_BY_USER_MESSAGE", "to", "private"],
  ])("is refused with %s for a bad %s", async (reason, field, value) => {
    site.deleteAccount("gone");
    site.setAccountState("suspended", "suspended");
    site.refuseMessages("Private");
    expect(await create({ [field]: value })).toMatchObject({ status: 400, body: { reason, fields: [field] } });
    expect(site.conversations).toEqual([]);
  });
});

describe("a conversation", () => {
  it("gives its messages and archivings in the order of objIds", async () => {
    const id = await newConversation();
    site.archiveModmail(id);
    site.replyToModmail(id, { author: "ann", body: "Because" });
    const { status, body } = await client.post(`${MAIL}/${id}`, { body: "Noted", isInternal: "true" });
    expect(status).toBe(201);
    expect(body.conversation.objIds.map((each: { key: string; id: string }) => body[each.key][each.id])).toMatchObject([
      { bodyMarkdown: "Why?", author: { isOp: true, isHidden: false } },
      { actionTypeId: 2, author: { name: "Mia" } },
      { bodyMarkdown: "Because", isInternal: false, author: { name: "Ann", isMod: false, isParticipant: true } },
      { bodyMarkdown: "Noted", isInternal: true, date: expect.stringMatching(/\.\d{6}\+0000$/) },
    ]);
    expect((await client.get(`${MAIL}/${id}`)).body).toEqual(body);
  });

  it("is new until a moderator answers the user who wrote in", async () => {
    const { id } = site.startModmail({ subreddit: "Cats", author: "Ann", subject: "Help", body: "Please" });
    expect(await stateOf(id)).toBe(0);
    site.replyToModmail(id, { author: "Mia", body: "Yes?" });
    expect(await stateOf(id)).toBe(1);
  });

  it("leaves the archive with the next message, unless that keeps it archived", async () => {
    const id = await newConversation();
    expect(await client.post(`${MAIL}/${id}/archive`, {})).toMatchObject({ status: 204, body: "" });
    site.replyToModmail(id, { author: "Ann", body: "One", keepArchived: true });
    expect(await stateOf(id)).toBe(2);
    site.replyToModmail(id, { author: "Ann", body: "Two" });
    expect(await stateOf(id)).toBe(1);
    site.archiveModmail(id);
    await client.post(`${MAIL}/${id}`, { body: "Three" });
    expect(await stateOf(id)).toBe(1);
  });

  it("refuses an overlong reply, and takes only private notes once its participant is gone", async () => {
    const path = `${MAIL}/${await newConversation()}`;
    expect((await client.post(path, { body: "b".repeat(10_001) })).body.reason).toBe("TOO_LONG");
    site.deleteAccount("Ann");
    expect((await client.post(path, { body: "Hello?" })).body.reason).toBe("USER_DOESNT_EXIST");
    const { body } = await client.post(path, { body: "Gone", isInternal: "true" });
    expect(body.conversation).toMatchObject({ numMessages: 2, participant: { name: "[deleted]", isDeleted: true } });
    expect(body.user).toEqual({});
  });

  it("comes out of the archive under a plural key, with its time unchanged", async () => {
    const path = `${MAIL}/${await newConversation()}`;
    const { lastUpdated } = (await client.get(path)).body.conversation;
    await client.post(`${path}/archive`, {});
    const { body } = await client.post(`${path}/unarchive`, {});
    expect(body.conversations).toMatchObject({ state: 1, lastUpdated });
    expect(Object.values(body.modActions)).toMatchObject([{ actionTypeId: 2 }, { actionTypeId: 3 }]);
  });

  it("is not found under an unknown id", async () => {
    await newConversation();
    expect((await client.get(`${MAIL}/unknown`)).status).toBe(404);
  });
});

describe("every modmail write", () => {
  const writes = (id: string): Promise<Answer[]> =>
    Promise.all([create(), client.post(`${MAIL}/${id}`, { body: "Hi" }), client.post(`${MAIL}/${id}/archive`, {})]);

  it("needs the mail permission, as reading does", async () => {
    const id = await newConversation();
    site.setBotPermissions("Cats", ["posts", "access"]);
    const answers = [...(await writes(id)), await client.get(MAIL), await client.get(`${MAIL}/${id}`)];
    expect(answers.map(({ status }) => status)).toEqual([403, 403, 403, 403, 403]);
    expect(site.conversations).toMatchObject([{ archived: false, messages: [{ body: "Why?" }] }]);
  });

  it("is throttled with a 400 whose explanation holds the wait", async () => {
    const id = await newConversation();
    site.throttleWrites(/conversations/, { stillCreates: true });
    const refusal = { status: 400, body: { reason: "RATELIMIT", explanation: expect.stringContaining("9 minutes") } };
    expect(await writes(id)).toMatchObject([refusal, refusal, refusal]);
    expect(site.conversations).toMatchObject([{ archived: false, messages: [{ body: "Why?" }] }]);
  });
});
