import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { Dice } from "./soak/dice.ts";
import { flagsIn } from "./try-command.ts";

const CHECKS = ["repeats", "campaign"] as const;
const FEWEST_WORDS = 8;
const LATIN = "abcdefghijklmnopqrstuvwxyz";

type Disguise = (text: string, copy: number, id: string) => string;

/** Three copies each of real spam, under each disguise: from one account for repeats, and from three for campaigns. */
export async function disguises(): Promise<void> {
  if (!process.env.MODROOM_CORPUS) return console.log("Skipped: MODROOM_CORPUS names no folder with archives/.");
  const bodiesIn = (name: string): { body: string; removed?: boolean }[] =>
    gunzipSync(readFileSync(join(process.env.MODROOM_CORPUS ?? "", "archives", `${name}.jsonl.gz`)))
      .toString()
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
  const wordsIn = (text: string): number => text.split(/\s+/).filter((word) => /[\p{L}\p{N}]/u.test(word)).length;
  const spam = [...new Set(bodiesIn("labelled-spam").flatMap(({ body, removed }) => (removed ? body : [])))].filter(
    (body) => wordsIn(body) >= FEWEST_WORDS,
  );
  const sentences = bodiesIn("profiles").flatMap(({ body }) => /^[A-Z][\w ,']{40,110}[.!?]/.exec(body)?.[0] ?? []);

  const dice = new Dice(1, "disguises");
  const swap = (text: string, letters: string, twins: string, share: number): string =>
    text.replace(/[a-z]/gi, (one) => (dice.chance(share) && [...twins][letters.indexOf(one)]) || one);
  const inside = (text: string, marks: string[]): string =>
    text.replace(/(?<=[a-z])(?=[a-z])/gi, () => (dice.chance(0.3) ? dice.pick(marks) : ""));
  const from = (first: number): string => [...LATIN].map((_, at) => String.fromCodePoint(first + at)).join("");
  const kinds: Record<string, Disguise> = {
    None: (text) => text,
    "Cyrillic twins": (text) => swap(text, "aceijopsxyABCEHIKMOPTX", "асеіјорѕхуАВСЕНІКМОРТХ", 0.3),
    "Greek and Armenian twins": (text) => swap(text, "aghinopuvABEHIKMNOPTYZ", "αցհιոορսνΑΒΕΗΙΚΜΝΟΡΤΥΖ", 0.3),
    "Invisible characters": (text) => inside(text, ["\ufe0f", "\ufe00", "\u3164"]),
    "Typed entities": (text) => text.replace(/ /g, () => (dice.chance(0.3) ? " &#x200B; " : " ")),
    "Small capitals": (text, copy) => swap(text.toLowerCase(), LATIN, "ᴀʙᴄᴅᴇғɢʜɪᴊᴋʟᴍɴᴏᴘǫʀsᴛᴜᴠᴡxʏᴢ", copy / 2),
    "Squared letters": (text, copy) => swap(text.toLowerCase(), LATIN, from(copy > 1 ? 0x1f170 : 0x1f130), copy / 2),
    "All in a quote": (text) => text.replace(/^/gm, "> "),
    "A sentence added": (text) =>
      dice.chance(0.5) ? `${text} ${dice.pick(sentences)}` : `${dice.pick(sentences)} ${text}`,
    "One link under other words": (_text, _copy, id) => `${dice.pick(sentences)} https://shop.example/${id}`,
  };

  for (const [kind, disguise] of Object.entries(kinds)) {
    const counts = await Promise.all(CHECKS.map((check) => countCaught(check, spam, disguise)));
    console.log(`${kind}: ${CHECKS.map((check, at) => `${check} ${counts[at]}`).join(", ")} of ${spam.length}`);
  }
}

/** How many of the texts have their third copy flagged. They lie days apart, and each copy is in a thread of its own. */
async function countCaught(check: (typeof CHECKS)[number], spam: string[], disguise: Disguise): Promise<number> {
  const lines = spam.flatMap((text, trial) =>
    [0, 1, 2].map((copy) => {
      const [name, thread] = [`t1_${trial}c${copy}`, `t3_${trial}c${copy}`];
      const author = `user_${trial}_${check === "repeats" ? 0 : copy}`;
      const place = { subreddit: "bench", link_id: thread, parent_id: thread };
      const body = disguise(text, copy, String(trial));
      return JSON.stringify({ name, author, ...place, created_utc: 1e9 + trial * 200_000 + copy * 600, body });
    }),
  );
  const folder = mkdtempSync(join(tmpdir(), "modroom-disguises-"));
  try {
    writeFileSync(join(folder, "copies.jsonl"), lines.join("\n"));
    const flags = await flagsIn(join(folder, "copies.jsonl"));
    return flags.filter((flag) => flag.check === check && flag.item.endsWith("c2")).length;
  } finally {
    rmSync(folder, { recursive: true });
  }
}
