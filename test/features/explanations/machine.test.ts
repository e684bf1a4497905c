import * as fc from "fast-check";
import { expect, test } from "vitest";
import { initialState, step } from "../../../src/features/explanations/machine.ts";
import { readingDueAt } from "../../../src/features/explanations/schedule.ts";
import { removalScore } from "../../../src/features/explanations/scores.ts";
import { explainSettings } from "../../../src/features/explanations/settings.ts";
import { isWanted, readyTasks } from "../../../src/features/explanations/tasks.ts";
import { HOUR, MINUTE } from "../../../src/input/durations.ts";

const DEFAULTS = explainSettings(new Map());

const happening = fc.oneof(
  { weight: 3, arbitrary: fc.record({ reply: fc.constantFrom("valid", "valid", "no"), lagging: fc.boolean() }) },
  { weight: 3, arbitrary: fc.record({ minutes: fc.constantFrom(1, 6, 11, 300) }) },
  { weight: 2, arbitrary: fc.record({ moderator: fc.constantFrom("removed", "approved", "filtered") }) },
  { weight: 6, arbitrary: fc.record({ deliver: fc.nat() }) },
  {
    weight: 5,
    arbitrary: fc.constantFrom({ read: true }, { poll: true }, { wake: true }, { restart: true }, { extend: true }),
  },
);

const scenario = fc.record({
  happenings: fc.array(happening, { maxLength: 50, size: "max" }),
  lateReplyDuration: fc.constantFrom(0, 4 * HOUR),
  askedAlready: fc.boolean(),
});

/** Reddit, the outbox and the driver in miniature. Replies can show late, and the mod log is seen only at a poll. */
function play({ happenings, lateReplyDuration, askedAlready }) {
  const settings = { ...DEFAULTS, minLength: 5, lateReplyDuration };
  const reddit = { standing: "up", verdicts: 0, replies: [], sent: [], reversals: [], punctual: false };
  let now = 0;
  let state = initialState({ standing: "up" }, settings, now);

  const feed = (input) => {
    state = step(state, input, settings, now);
    for (let [task] = readyTasks(state); task; [task] = readyTasks(state)) {
      state = step(state, { type: "started", taskId: task.id, actionId: `action-${task.id}` }, settings, now);
    }
  };
  const poll = () =>
    feed({ type: "post", standing: reddit.standing, verdictId: reddit.verdicts ? `${reddit.verdicts}` : undefined });
  const read = () =>
    feed({
      type: "conversation",
      replies: reddit.replies.filter(({ lagging }) => !lagging),
      readAt: now,
      moderatorJoined: false,
    });
  const wake = () => now >= (readingDueAt(state) ?? Number.POSITIVE_INFINITY) && read();
  const judge = (standing) => Object.assign(reddit, { standing, verdicts: reddit.verdicts + 1 });
  const inOutbox = () => state.tasks.filter(({ actionId }) => actionId);

  const deliver = (task) => {
    // The outbox reads the post before it judges it, which is as good as a poll.
    if (task.type === "remove" || task.type === "restore") poll();
    const wanted = isWanted(state, task) && !(task.type === "remove" && reddit.standing !== "up");
    if (wanted && task.type === "restore" && reddit.standing !== "ours") reddit.reversals.push(reddit.standing);
    if (wanted && (task.type === "remove" || task.type === "restore")) judge(task.type === "remove" ? "ours" : "up");
    if (wanted)
      reddit.sent.push({
        ...task,
        at: now,
        creates: task.type === "comment" && !state.comment,
      });
    const created = wanted && (task.type === "ask" || task.type === "comment") ? { id: "made", url: "url" } : undefined;
    if (task.type === "remove" || task.type === "restore") poll();
    feed({ type: "settled", taskId: task.id, status: wanted ? "done" : "skipped", created });
  };
  const drain = () => {
    for (let turns = 0; inOutbox().length > 0; turns++) {
      if (turns > 200) throw new Error("The flow does not come to rest");
      deliver(inOutbox()[0]);
    }
  };

  poll();
  if (askedAlready) drain();
  for (const event of happenings) {
    if (event.reply && state.conversation) {
      reddit.replies.push({
        id: `reply-${reddit.replies.length}`,
        text: event.reply,
        sentAt: now,
        lagging: event.lagging,
      });
      reddit.punctual ||= event.reply === "valid" && now <= state.deadline;
    }
    now += (event.minutes ?? 0) * MINUTE + 1;
    if (event.moderator) judge(event.moderator);
    if (event.deliver !== undefined && inOutbox().length > 0) deliver(inOutbox()[event.deliver % inOutbox().length]);
    if (event.extend) feed({ type: "extend", by: "someone" });
    // After a restart the state comes from the database, and jobs that were cut short run again.
    if (event.restart) state = JSON.parse(JSON.stringify(state));
    if (event.poll || event.restart) poll();
    if (event.read || event.restart) read();
    if (event.wake) wake();
  }
  for (const reply of reddit.replies) reply.lagging = false;
  for (const finish of [poll, read, drain, () => (now += 5 * HOUR), wake, drain]) finish();
  return { reddit, state };
}

const always = (check) =>
  fc.assert(
    fc.property(scenario, (given) => check(play(given), given)),
    { numRuns: 600 },
  );

test("a punctual valid reply never leaves the post removed by the bot", async () => {
  let restored = 0;
  await always(({ reddit }) => {
    if (reddit.punctual) expect(reddit.standing).not.toBe("ours");
    if (reddit.punctual && reddit.sent.some(({ type }) => type === "remove")) restored++;
  });
  expect(restored).toBeGreaterThan(0);
});

test("nobody else's removal is undone", async () => {
  await always(({ reddit }) => {
    expect(reddit.reversals).toEqual([]);
  });
});

test("no message is sent twice", async () => {
  await always(({ reddit }) => {
    const count = (matches) => reddit.sent.filter(matches).length;
    expect(count(({ type }) => type === "ask")).toBeLessThanOrEqual(1);
    expect(count(({ creates }) => creates)).toBeLessThanOrEqual(1);
    expect(count(({ template }) => template === "acceptedMessage")).toBeLessThanOrEqual(1);
    const extensions = count(({ template }) => template === "extendedMessage");
    for (const once of ["alreadyAcceptedMessage", "ineligibleMessage", "tooLateMessage"]) {
      expect(count(({ template }) => template === once)).toBeLessThanOrEqual(1 + extensions);
    }
    // A reply that had to wait for an approval is answered twice: that it waits, and that it is accepted.
    const answers = count(({ template }) => template && !["extendedMessage", "acceptedMessage"].includes(template));
    expect(answers).toBeLessThanOrEqual(reddit.replies.length);
  });
});

test("a post that nobody explains, moderates or extends ends up removed if asked in time, and archived unless it needs a person", async () => {
  await fc.assert(
    fc.property(scenario, (given) => {
      const happenings = given.happenings.filter(
        ({ reply, moderator, extend }) => reply !== "valid" && !moderator && !extend,
      );
      const { reddit, state } = play({ ...given, happenings });
      const askedInTime = reddit.sent.find(({ type }) => type === "ask").at <= HOUR;
      expect(reddit.standing).toBe(askedInTime ? "ours" : "up");
      const lastMail = reddit.sent.findLast(({ type }) => ["ask", "answer", "note", "archive"].includes(type));
      if (!state.conversation.needsPerson) expect(lastMail.type).toBe("archive");
      else expect(reddit.replies.length).toBeGreaterThan(1);
    }),
  );
});

test("the moving score follows its curve in fractional hours", () => {
  const hours = [0, 1, 3, 5, 5.5, 6, 8];
  expect(hours.map((age) => removalScore(DEFAULTS, age * HOUR))).toEqual([-6, -5, -4, 0, 2, 4, 20]);
});

function asked(settings) {
  const feed = (state, input, now = 0) => step(state, input, settings, now);
  const start = initialState({ standing: "approved" }, settings, 0);
  const made = start.tasks.map(({ id }) => ({
    type: "settled",
    taskId: id,
    status: "done",
    created: { id: "made", url: "url" },
  }));
  return { feed, state: made.reduce((state, input) => feed(state, input), start) };
}

const reading = (readAt, ...replies) => ({ type: "conversation", replies, readAt, moderatorJoined: false });

test("an approval that the mod log reports after the post showed it is not a second approval", () => {
  const { feed, state } = asked(DEFAULTS);
  expect(feed(state, { type: "post", standing: "approved", verdictId: "1" }).phase).toBe("awaiting");
});

test("a punctual but faulty reply that downtime kept unanswered starts the clock again, once", () => {
  const { feed, state } = asked({ ...DEFAULTS, minLength: 5 });
  const first = feed(state, reading(HOUR, { id: "a", text: "no", sentAt: MINUTE }), HOUR);
  expect(first).toMatchObject({ phase: "awaiting", deadline: HOUR + 10 * MINUTE });
  expect(feed(first, reading(2 * HOUR, { id: "b", text: "no", sentAt: HOUR + MINUTE }), 2 * HOUR).phase).toBe(
    "overdue",
  );
});

test("an explanation that is accepted after hours is not judged as if it had been voted on for hours", () => {
  const settings = { ...DEFAULTS, removeWithCommentScore: true };
  const { feed, state } = asked({ ...settings, replyDuration: 24 * HOUR });
  const accepted = feed(state, reading(7 * HOUR, { id: "a", text: "Because", sentAt: 7 * HOUR }), 7 * HOUR);
  const phaseAt = (hours) => feed(accepted, { type: "scores", scores: { comment: 1, post: 1 } }, hours * HOUR).phase;
  expect([7.5, 13].map(phaseAt)).toEqual(["watching", "failed"]);
});

test.each([
  [0, 30, ["remove"]],
  [0, 90, []],
  [55, 90, []],
])("for a post seen after %i minutes and asked after %i, a missed deadline asks for %j", (seen, minutes, wanted) => {
  const askedAt = minutes * MINUTE;
  const begun = initialState({ standing: "up", postedAt: 0 }, DEFAULTS, seen * MINUTE);
  const { id: taskId } = begun.tasks.find(({ type }) => type === "ask");
  const asked = step(begun, { type: "settled", taskId, status: "done", created: { id: "made" } }, DEFAULTS, askedAt);
  const readAt = readingDueAt(asked);
  const missed = step(asked, { type: "conversation", replies: [], readAt, moderatorJoined: false }, DEFAULTS, readAt);
  expect(missed.phase).toBe("overdue");
  expect(missed.tasks.map(({ type }) => type).filter((type) => type === "remove")).toEqual(wanted);
});
