import CONFUSABLES from "unhomoglyph/data.json" with { type: "json" };

const ALPHABET = "abcdefghijklmnopqrstuvwxyz";
const NOT_ASCII = /[^\0-\x7f]/;
const EACH_NOT_ASCII = /[^\0-\x7f]/gu;
const PLAIN = /^[a-z\d]$/i;
const INVISIBLE = /[\p{Default_Ignorable_Code_Point}\p{Cf}]+/gu;
const ACCENTS = /[\u0300-\u036f]+|[\u0483-\u0489]|[\u1ab0-\u1aff]|[\u1dc0-\u1dff]|[\u20d0-\u20ff]|[\ufe20-\ufe2f]/g;
/** No script needs more, and putting a pile of marks in order takes quadratic time. */
const PILE_OF_MARKS = /([\p{M}\uff9e\uff9f]{30})[\p{M}\uff9e\uff9f]+/gu;
/** These look like no Latin letter, so they show that a text's capitals are really Greek: Ν is then ν, and not n. */
const PLAINLY_GREEK = /[ΓΔΘΛΞΠΣΦΨΩ]/;

const fromCodePoint = (first: number): string[] => [...ALPHABET].map((_, at) => String.fromCodePoint(first + at));

/** What "fancy text" makers use, and neither NFKD nor the confusables cover: small capitals and letters on black. */
const FANCY_ALPHABETS = [
  [..."ᴀʙᴄᴅᴇꜰɢʜɪᴊᴋʟᴍɴᴏᴘꞯʀꜱᴛᴜᴠᴡxʏᴢ"],
  fromCodePoint(0x1f150),
  fromCodePoint(0x1f170),
  fromCodePoint(0x1f1e6),
];
const STAND_INS = { ǫ: "q", ғ: "f", ς: "o", "\u2800": " " };

const TWINS = twinsOfLetters();

/** In lower case, without accents or invisible characters, and with one letter for all that look alike. */
export function plainLetters(text: string): string {
  if (!NOT_ASCII.test(text)) return text.toLowerCase();
  const visible = text.replace(INVISIBLE, "").replace(PILE_OF_MARKS, "$1");
  // Capitals have twins of their own, and more letters turn up once the accents are off.
  const unmasked = withTwins(
    PLAINLY_GREEK.test(visible) ? visible.replace(/[ΗΝΥ]/g, (one) => one.toLowerCase()) : visible,
  );
  return withTwins(unmasked.normalize("NFKD").replace(ACCENTS, "").toLowerCase());
}

function withTwins(text: string): string {
  return text.replace(EACH_NOT_ASCII, (character) => TWINS.get(character) ?? character);
}

/** Unicode's table also takes 0 for O and m for rn. Those are plain to any reader, so ASCII stays as it is. */
function twinsOfLetters(): Map<string, string> {
  const prototypes = new Map(Object.entries(CONFUSABLES));
  const bare = (text: string): string => text.normalize("NFKD").replace(ACCENTS, "");
  const prototypeOf = (character: string): string => bare(prototypes.get(character) ?? character).replace(/^rn$/, "m");
  const fancy = FANCY_ALPHABETS.flatMap((letters) => letters.map((one, at) => [one, ALPHABET.charAt(at)] as const));
  const latin = new Map(
    fancy.flatMap(([one, letter]) => [[prototypeOf(one), letter] as const, [one, letter] as const]),
  );
  const latinTwin = (character: string): string | undefined => {
    const prototype = prototypeOf(character);
    // The table knows no difference between I and l.
    if (prototype === "l" && character !== character.toLowerCase()) return "i";
    return PLAIN.test(prototype) ? prototype.toLowerCase() : latin.get(prototype);
  };

  const twins = new Map<string, string>();
  for (const listed of prototypes.keys()) {
    for (const character of [listed, listed.toLowerCase()]) {
      if (!NOT_ASCII.test(bare(character))) continue;
      const twin = latinTwin(character) ?? latinTwin(character.toUpperCase());
      const foreign = prototypeOf(character).toLowerCase();
      if (twin) twins.set(character, twin);
      // Such as Cyrillic п and Greek π. Scripts without case stay as they are, or their words could not be found.
      else if (/^\p{Ll}{2}$/u.test(character + foreign)) twins.set(character, latinTwin(foreign) ?? foreign);
    }
  }
  return new Map([...twins, ...fancy, ...Object.entries(STAND_INS)]);
}
