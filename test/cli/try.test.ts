import { execFileSync, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { open } from "node:fs/promises";
import { join, resolve } from "node:path";
import { text } from "node:stream/consumers";
import { constants, gzipSync, zstdCompressSync } from "node:zlib";
import { expect, inject, onTestFinished, test } from "vitest";
import { scratchFolder } from "../support/process.ts";

const LAUNCHER = resolve(import.meta.dirname, "../../dist/src/cli/launcher.js");
const START = 1_700_000_000;
const HOUR = 3600;
const PITCH = "I doubled my savings in a month thanks to this one trading mentor, message him today";
const OTHER_PITCH = "Buy cheap designer watches and handbags from our store, free shipping on every order";
const THIRD_PITCH = "Check out my new channel and subscribe for the best daily gaming videos you will find";

let serial = 1000;
const comment = (author, body, seconds, more = {}) => {
  const own = { id: `c${++serial}`, link_id: `t3_p${serial}`, parent_id: `t3_p${serial}` };
  return { ...own, subreddit: "Plants", author, body, created_utc: START + seconds, ...more };
};
const jsonLines = (things) => things.map((thing) => `${JSON.stringify(thing)}\n`).join("");
const flag = ({ id, title }, check, ...actions) => ({ item: `${title ? "t3" : "t1"}_${id}`, check, actions });

/** Starts the command in a folder with these files, and with a database setting that would fail if it were read. */
function startTry(files, ...args) {
  const [cwd, temp] = [scratchFolder(), scratchFolder()];
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  writeFileSync(join(cwd, ".env"), "MODROOM_DATA_DIR=team-data\n");
  const env = { NODE_COMPILE_CACHE: inject("compileCache"), TMPDIR: temp, DATABASE_URL: "not an address" };
  const child = spawn(process.execPath, [LAUNCHER, "try", ...args], { cwd, env });
  onTestFinished(() => void child.kill());
  const ended = Promise.all([text(child.stdout), text(child.stderr), once(child, "exit")]).then(
    ([out, err, [code]]) => {
      expect([readdirSync(temp), readdirSync(cwd).includes("team-data")]).toEqual([[], false]);
      return { out, err, code };
    },
  );
  return { child, cwd, temp, ended };
}

async function flagsOf(files, ...args) {
  const { out, err, code } = await startTry(files, ...args, "--json").ended;
  expect(code, err).toBe(0);
  return { err, flags: out.split(/(?<=\n)/).flatMap((line) => (line ? JSON.parse(line) : [])) };
}

/** Five comments of which the first three meet `fate`, and a sixth at second 100. */
const scored = (author, fate, at = [0, 1, 2, 3, 4, 100]) =>
  at.map((seconds, place) => comment(author, `Note ${place}`, seconds, place < 3 ? fate : {}));

test("each item is judged on what came before it, in whatever files, formats and order", async () => {
  const [earlier, later, untimed, restored] = [
    scored("earlier", { banned_by: "mod_one", banned_at_utc: START + 99 }),
    scored("later", { banned_by: "mod_one", banned_at_utc: START + 101 }),
    scored("untimed", { removed: true }, [7, 7, 7, 7, 7, 7]),
    scored("restored", { banned_by: "mod_one", banned_at_utc: START + 50 }, [0, 1, 2, 3, 4, 100, 300]),
  ];
  const approvals = restored.slice(0, 3).map((one) => ({
    ...one,
    banned_by: null,
    banned_at_utc: null,
    approved_by: "mod_one",
    approved_at_utc: START + 200,
  }));
  const repeats = ["Elsewhere", "Elsewhere", "Plants", "Elsewhere"].map((subreddit, at) =>
    comment("seller", PITCH, 500 + at, { subreddit }),
  );
  const byAModerator = [0, 1, 2].map((at) => comment("Mod_One", PITCH, 600 + at));
  const campaign = ["a", "b", "c"].map((name, at) => comment(`bot_${name}`, OTHER_PITCH, 700 + at));
  // The middle one is within a day of both others, but the last is yet to come when it is written.
  const spread = ["a", "b", "c"].map((name, at) => comment(`slow_${name}`, THIRD_PITCH, at * 20 * HOUR));
  const figures = { title: "Opinion", selftext: "", score: 3, num_comments: 20, upvote_ratio: 0.5 };
  const [piledOn, chatty] = ["p1", "p2"].map((id) => ({
    id,
    subreddit: "plants",
    author: id,
    created_utc: START + 800,
    ...figures,
  }));
  const reply = comment("p2", "Thanks", 900, { link_id: "t3_p2", is_submitter: true });
  const all = [earlier, later, untimed, restored, approvals, repeats, byAModerator, campaign, spread].flat();
  const things = [...all, piledOn, chatty, reply].reverse();
  const third = (nth) => things.filter((_, at) => at % 3 === nth);
  const blanked = { ...repeats[2], author: "[deleted]", body: "[deleted]" };
  const longWindow = { params: { [constants.ZSTD_c_contentSizeFlag]: 0 } };
  const frames = third(2).map((thing) => zstdCompressSync(jsonLines([thing]), longWindow));
  // The window's size stands in the header's sixth byte: 2 GB, as in Pushshift's dumps.
  frames[0][5] = (31 - 10) << 3;

  const files = {
    "a.zst": `\ufeff${jsonLines([...third(0), blanked]).replaceAll("\n", "\r\n")}`,
    "b.txt": Buffer.concat(
      [...third(1), ...third(0)].map((data) => gzipSync(jsonLines([{ kind: data.title ? "t3" : "t1", data }]))),
    ),
    "c.gz": Buffer.concat(frames),
    "settings.yaml": "version: 1\nteam:\n  repeats.comments.remove: on\n  repeats.comments.modnote: on\n",
  };
  const args = [
    "a.zst",
    "b.txt",
    "c.gz",
    "--subreddit",
    "/r/PLANTS",
    "--subreddit=Ferns",
    "--settings",
    "settings.yaml",
  ];
  const { flags, err } = await flagsOf(files, ...args);
  expect(flags).toEqual([
    flag(untimed[5], "score"),
    flag(earlier[5], "score"),
    flag(restored[5], "score"),
    flag(repeats[2], "repeats", "remove", "modnote"),
    ...campaign.map((copy) => flag(copy, "campaign")),
    flag(piledOn, "ratio"),
  ]);
  expect(err).toBe("The archive has nothing from r/Ferns.\n");
});

test("a removal makes later copies known until it is taken back, and copies share a card while it is open", async () => {
  const removal = (seconds, banned_by = "mod_one") => ({ banned_by, banned_at_utc: START + seconds });
  const first = comment("first", PITCH, 0, removal(30 * HOUR));
  const restored = {
    ...first,
    banned_by: null,
    banned_at_utc: null,
    approved_by: "mod_one",
    approved_at_utc: START + 90 * HOUR,
  };
  const [tooEarly, tooLate] = [29, 91].map((hours) => comment(`at_${hours}`, PITCH, hours * HOUR));
  const known = comment("known", PITCH, 60 * HOUR);
  const filtered = [comment("held", THIRD_PITCH, 1, removal(2, true)), comment("free", THIRD_PITCH, 9)];
  // The third copy gets a card, and the next two join it. When it closes, those get one between them.
  const run = [1, 2, 3, 4, 5].map((at) =>
    comment("seller", OTHER_PITCH, 100 * HOUR + at, at === 3 ? removal(101 * HOUR) : {}),
  );
  const last = comment("ann", "Fine", 102 * HOUR);
  const files = { archive: jsonLines([first, restored, tooEarly, known, tooLate, ...filtered, ...run, last]) };
  const [{ flags }, { out }] = await Promise.all([flagsOf(files, "archive"), startTry(files, "archive").ended]);
  expect(flags).toEqual([flag(known, "removed-before"), ...run.slice(2).map((copy) => flag(copy, "repeats"))]);
  expect(out).toMatch(/^repeats +\S+ +2 +3 +1 /m);
});

const onWord = (word, actions, more = {}, ...rules) => ({
  name: word,
  kind: "comment",
  rules: [{ kind: "regex", criteria: [{ regex: `/${word}/` }] }, ...rules],
  actions: actions.map((kind) => (typeof kind === "string" ? { kind } : kind)),
  ...more,
});
const YOUNG = { kind: "author", include: [{ age: "< 7 days" }] };
const RULES = [
  onWord("young", ["remove", { kind: "usernote", type: "spamwarn", content: "x" }], {}, YOUNG),
  onWord("dry", ["ban"], { dryRun: true }),
  onWord("quiet", ["lock"], { card: false }),
  onWord(
    "third",
    [{ kind: "report", content: "x" }],
    {},
    { kind: "history", criteria: [{ window: 10, total: ">= 3", minActivityCount: 1 }] },
  ),
  onWord("later", [{ kind: "dispatch", delay: "1 hour" }]),
  onWord("paged", ["remove"], {}, "wiki:parts/rule"),
];

test("rules see the archive's accounts and each author's past, and name the actions that would run", async () => {
  const account = (name, days) => ({ name, created_utc: START - days * 24 * HOUR, link_karma: 1, comment_karma: 1 });
  const [young, old, unknown] = ["New_One", "old_one", "unknown"].map((author) => comment(author, "young", 0));
  const others = ["dry", "quiet", "later", "paged"].map((word, at) => comment(`${word}_one`, word, 1 + at));
  const regular = [10, 11, 12].map((seconds) => comment("regular", "third", seconds));
  const accounts = [{ kind: "t2", data: account("new_one", 2) }, account("old_one", 9)];
  const files = {
    archive: jsonLines([young, old, unknown, ...others, ...regular, ...accounts]),
    rules: JSON.stringify(RULES),
  };
  const { flags, err } = await flagsOf(files, "archive", "--rules", "rules");
  expect(flags).toEqual([
    flag(young, "rules", "remove", "usernote"),
    flag(others[0], "rules"),
    flag(others[1], "rules", "lock"),
    flag(others[2], "rules", "dispatch"),
    flag(regular[2], "rules", "report"),
  ]);
  expect(err).toContain("young, on 1 item: the archive does not show the author's account");
  expect(err).toContain("What the rules take from wiki:parts/rule was unavailable");

  const { out } = await startTry(files, "archive", "--rules", "rules").ended;
  expect(out).toMatch(/^rules +3 +3 +5$/m);
  expect(out).toContain("young: 1 item (remove 1, usernote 1)");
  expect(out).toContain("The archive shows no removals");
});

test("the report counts cards and removals, names unreadable lines, and lets no text steer the terminal", async () => {
  const body = `\u001b[2J\u009b\u202e\u0007\r${PITCH}`;
  const fates = [{}, { banned_by: "AutoModerator" }, { banned_by: "mod_one" }];
  const copies = fates.map((fate, at) => comment(`bot_${at}`, body, at, fate));
  const things = [
    ...copies,
    comment("ann", "Fine", 30 * HOUR),
    comment("bob", "Fine", 900 * HOUR, { created_utc: "soon" }),
  ];
  const archive = `${jsonLines(things)}\n${"\u001b[31m{oops\n".repeat(6)}`;
  const { out, err, code } = await startTry({ archive }, "archive").ended;
  expect([code, err]).toEqual([0, ""]);
  expect(out).not.toMatch(/[^\P{Cc}\n]|\u202e/u);
  expect(out).toContain("Judged 4 of 4 items in 1 subreddit, on 2 days from 2023-11-14 to 2023-11-16.");
  expect(out).toMatch(/^campaign +0\.5 +1 +3 +1 \(33\.3%\)$/m);
  expect(out).toContain(`https://www.reddit.com/r/Plants/comments/${copies[0].link_id.slice(3)}/_/${copies[0].id}`);
  expect(out).toContain("Skipped 7 unreadable lines:\n  archive, line 5: its created_utc cannot be read\n");
  expect(out).toContain("  archive, line 10: it is not JSON\n  and 2 more\n");
});

const GOOD = jsonLines([comment("ann", "Hello", 0), comment("bob", "Hello", 1)]);

test.each([
  ["bad", { bad: "id,body\n1,Hello\n" }, "bad cannot be used. It is no archive. On line 1, it is not JSON."],
  ["bad", { bad: GOOD.slice(0, -20) }, "bad cannot be used. It is cut short: it ends in the middle of line 2."],
  ["--subreddit Ferns", {}, "The archive has nothing from r/Ferns. It has most from r/Plants."],
  ["--settings bad", { bad: "version: 1\nteam:\n  score.window: 2\n" }, "bad cannot be used.\nLine 3"],
  [".", { good: "" }, ". cannot be used. It is a folder."],
  ["--rules", {}, "--rules needs a value after it."],
])("with %s, it refuses, names the cause and prints no line", async (words, files, cause) => {
  const { out, err, code } = await startTry({ good: GOOD, ...files }, "good", "--json", ...words.split(" ")).ended;
  expect([code, out]).toEqual([1, ""]);
  expect(err.slice(0, cause.length)).toBe(cause);
});

test("Ctrl-C in the middle of an archive leaves nothing behind", async () => {
  const pipe = join(scratchFolder(), "pipe");
  execFileSync("mkfifo", [pipe]);
  const { child, temp, ended } = startTry({}, pipe);
  // This returns once the command has begun to read, which is after its database has started.
  const writer = await open(pipe, "w");
  await writer.write(GOOD);
  expect(readdirSync(temp)).not.toEqual([]);
  child.kill("SIGINT");
  await expect.poll(() => readdirSync(temp)).toEqual([]);
  await writer.close();
  expect(await ended).toEqual({ out: "", err: "", code: 130 });
});

test("under npm run, paths start from the caller's folder, and an option that npm kept is not passed over", () => {
  const [checkout, caller] = [scratchFolder(), scratchFolder()];
  const scripts = { modroom: `"${process.execPath}" "${LAUNCHER}"` };
  writeFileSync(join(checkout, "package.json"), JSON.stringify({ name: "modroom", scripts }));
  writeFileSync(join(caller, "rules"), "");
  const npm = (...args) =>
    spawnSync("npm", ["--prefix", checkout, "--no-update-notifier", "run", "-s", "modroom", ...args], { cwd: caller });
  expect(String(npm("try", "good", "--rules=rules").stderr)).toContain("npm kept --rules for itself");
  expect(String(npm("--", "try", "good", "--rules=rules").stderr)).toContain("The file is empty.");
});

test("a reader that leaves early is no failure", async () => {
  const [cwd, temp] = [scratchFolder(), scratchFolder()];
  writeFileSync(join(cwd, "archive"), `${GOOD}oops\n`);
  const child = spawn(process.execPath, [LAUNCHER, "try", "archive", "--json"], { cwd, env: { TMPDIR: temp } });
  for (const stream of [child.stdout, child.stderr]) stream.destroy();
  expect([await once(child, "exit"), readdirSync(temp)]).toEqual([[0, null], []]);
});

test.skipIf(!existsSync("/dev/full"))("output to a full disk ends with a message", async () => {
  const cwd = scratchFolder();
  writeFileSync(join(cwd, "good"), GOOD);
  const full = await open("/dev/full", "w");
  onTestFinished(() => full.close());
  const child = spawn(process.execPath, [LAUNCHER, "try", "good"], { cwd, stdio: ["ignore", full.fd, "pipe"] });
  const [err, [code]] = await Promise.all([text(child.stderr), once(child, "exit")]);
  expect([code, err]).toEqual([1, "The disk is full, so the output is incomplete.\n"]);
});
