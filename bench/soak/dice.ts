import { createHash } from "node:crypto";

/** Seeded chance. Each purpose has a stream of its own, so the timing of one does not shift the others. */
export class Dice {
  readonly #stream: string;
  #rolls = 0;

  constructor(seed: number, purpose: string) {
    this.#stream = `${seed}:${purpose}`;
  }

  between(least: number, most: number): number {
    const bytes = createHash("sha256")
      .update(`${this.#stream}:${this.#rolls++}`)
      .digest();
    return least + (bytes.readUInt32BE() / 2 ** 32) * (most - least);
  }

  chance(share: number): boolean {
    return this.between(0, 1) < share;
  }

  pick<T>(choices: readonly T[]): T {
    return choices[Math.floor(this.between(0, choices.length))] as T;
  }

  /** Made-up words, so that no two texts are alike by accident. */
  words(count: number): string {
    const word = (): string => Math.floor(this.between(36 ** 3, 36 ** 6)).toString(36);
    return Array.from({ length: count }, word).join(" ");
  }
}
