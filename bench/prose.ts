const COMMON =
  `the i to a and of you it that is in for this but my was not have they with be on so if are just like as or at
  can do what your all he would people about me get think one out there from an up when more will because no them how has
  really some their we time know had good even been also much only make than then see other too now going still way want
  thing very could well same need never something which who being got why right any first most lot sure better work here`.split(
    /\s+/,
  );
const SYLLABLES =
  `ing er re al on en at an tion ter de in st ly ed es con com pro per ex un di ble ment ver ti ma ra lo ni ca
  pla gro wa ro se le po mi sha tre bu fo ri ve ght ous ful ck mp nd`.split(/\s+/);
const VOCABULARY = 20_000;

/** English-like text from a fixed sequence of random numbers: real common words, invented rare ones, Zipf's law. */
export class Prose {
  #state = 1;
  readonly #words: string[];

  constructor() {
    const invented = (): string =>
      Array.from({ length: 2 + this.below(2) }, () => SYLLABLES[this.below(SYLLABLES.length)]).join("");
    this.#words = [...COMMON, ...Array.from({ length: VOCABULARY - COMMON.length }, invented)];
  }

  below(limit: number): number {
    return Math.floor(this.#random() * limit);
  }

  word(): string {
    return this.#words[Math.floor(VOCABULARY ** this.#random()) - 1] ?? "";
  }

  /** Without a length, it is as long as comments tend to be: 110 characters at the median, with a long tail. */
  text(length = Math.ceil(110 * Math.exp(this.#normal()))): string {
    let text = "";
    while (text.length < length) {
      const sentence = Array.from({ length: 4 + this.below(14) }, () => this.word()).join(" ");
      text += `${sentence.charAt(0).toUpperCase()}${sentence.slice(1)}${[".", ".", ",", "!", "?"][this.below(5)]} `;
    }
    return text.slice(0, length);
  }

  #normal(): number {
    return Math.sqrt(-2 * Math.log(this.#random())) * Math.cos(2 * Math.PI * this.#random());
  }

  #random(): number {
    this.#state = (this.#state * 48_271) % 2_147_483_647;
    return this.#state / 2_147_483_647;
  }
}
