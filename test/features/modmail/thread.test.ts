import * as fc from "fast-check";
import { expect, test } from "vitest";
import { outcomeOf } from "../../../src/features/modmail/outcome.ts";
import { answerList, parseAnswers } from "../../../src/features/modmail/saved-answers.ts";
import { newsFor, threadFrom, withoutTexts } from "../../../src/features/modmail/thread.ts";
import { MINUTE } from "../../../src/input/durations.ts";
import { InputError } from "../../../src/input/input-error.ts";
import { attempt } from "../../../src/input/values.ts";

const ANN = { kind: "chat", platform: "slack", id: "1", name: "ann" };
const WRITERS = {
  user: { author: "fern", byModerator: false },
  moderator: { author: "mod", byModerator: true },
  note: { author: "mod", byModerator: true, private: true },
  automod: { author: "AutoModerator", byModerator: true },
  autoReply: { author: "quick_bot", byModerator: true },
  ignored: { author: "slow_bot", byModerator: true },
  bot: { author: "bot", byModerator: true },
  chat: { author: "bot", byModerator: true, text: "Same words" },
};
const stories = fc.array(fc.constantFrom(...Object.keys(WRITERS)), { maxLength: 10 }).map((rest) => ["user", ...rest]);

/** Reads a conversation in which these have written, in this order. */
function read(story, before = null, seenOf = (place) => `m${place - 1}`) {
  const messages = story.map((kind, place) => ({
    id: `m${place}`,
    text: `secret ${place}`,
    sentAt: new Date(kind === "autoReply" ? story.lastIndexOf("user", place) * MINUTE + 5000 : place * MINUTE),
    private: false,
    ...(kind === "admin" ? { author: "admin", byModerator: false } : WRITERS[kind]),
  }));
  const actions = story.flatMap((kind, place) => {
    const request = { type: "mail-reply", text: "Same words", private: false, seen: seenOf(place) };
    return kind === "chat"
      ? { id: `a${place}`, request, actor: ANN, status: "done", sentAt: new Date(), needsId: null }
      : [];
  });
  const conversation = {
    subject: "secret",
    folder: "open",
    updatedAt: new Date(),
    messages,
    archiving: null,
    ban: null,
  };
  const thread = threadFrom(conversation, before, actions, "bot");
  return { thread, outcome: outcomeOf(thread, actions, ["Slow_Bot"]) };
}

test("a conversation waits until a person has answered the user's latest message", async () => {
  await fc.assert(
    fc.property(stories, (story) => {
      const { thread, outcome } = read(story);
      const since = story.slice(story.lastIndexOf("user"));
      expect(outcome !== undefined).toBe(since.includes("moderator") || since.includes("chat"));
      expect(thread.messages.map(({ actionId }) => actionId)).toEqual(
        story.map((kind, place) => (kind === "chat" ? `a${place}` : undefined)),
      );
      expect(read(story, thread).thread.messages).toEqual(thread.messages);
      const others = story.slice(1).filter((kind) => !["automod", "bot", "chat"].includes(kind));
      expect(newsFor(ANN, thread, "m0")).toHaveLength(others.length);
    }),
  );
});

test("a reply does not answer a message that slipped in while it was sent", () => {
  expect(read(["user", "user", "chat"], null, () => "m0").outcome).toBeUndefined();
});

test("someone who joins in does not take the user's place, nor bring back a forgotten one", () => {
  const before = read(["user"]).thread;
  const joined = read(["user", "admin"], before).thread;
  for (const thread of [joined, read(["user", "admin"], joined).thread])
    expect([thread.user, ...thread.messages.map(({ thirdParty }) => thirdParty)]).toEqual(["fern", undefined, true]);
  const forgotten = { ...withoutTexts(before), user: null };
  expect(JSON.stringify(read(["user", "admin"], forgotten).thread)).not.toMatch(/fern|secret/);
});

test("erased text returns only with a new message, and a forgotten user only when they write", async () => {
  await fc.assert(
    fc.property(stories, fc.constantFrom(...Object.keys(WRITERS)), (story, next) => {
      const holds = (story, before, word) => JSON.stringify(read(story, before).thread).includes(word);
      const aged = withoutTexts(read(story).thread);
      expect([holds(story, aged, "secret"), holds([...story, next], aged, "secret")]).toEqual([false, true]);
      for (const word of ["secret", "fern"])
        expect(holds([...story, next], { ...aged, user: null }, word)).toBe(next === "user");
    }),
  );
});

test("saved answers are read by name, and what is wrong with them is named", () => {
  expect(parseAnswers(answerList.parse("Yes: Done: see a---b\\n\\nBye\n---\nNo: Sorry"))).toEqual([
    { name: "Yes", text: "Done: see a---b\n\nBye" },
    { name: "No", text: "Sorry" },
  ]);
  const refusals = {
    "See https://example.com": "needs a name",
    "Empty:": "needs a name",
    "A: one --- a: two": "Two answers are called",
    [`Long: ${"x".repeat(10_001)}`]: "Reddit takes 10000",
    [Array.from({ length: 25 }, (_, index) => `${index}: text`).join(" --- ")]: "list takes 24",
  };
  for (const [typed, cause] of Object.entries(refusals)) expect(() => answerList.parse(typed)).toThrow(cause);
});

test("saved answers that are taken read back as they were", async () => {
  const pieces = fc.constantFrom("A", "b: ", ":", " --- ", "\n", "\\n", "\\", " ", "none", "-");
  await fc.assert(
    fc.property(fc.string({ unit: pieces }), (typed) => {
      const value = attempt(() => answerList.parse(typed));
      if (!(value instanceof InputError)) expect(answerList.parse(answerList.format(value))).toBe(value);
    }),
  );
});
