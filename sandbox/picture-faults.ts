/** No picture is ever fetched. Each counts as there, unless a test says otherwise. */
export class PictureFaults {
  readonly #patterns = new Set<RegExp>();

  /** Returns a function that ends it. */
  add(addresses: RegExp): () => void {
    this.#patterns.add(addresses);
    return () => void this.#patterns.delete(addresses);
  }

  covers(address: string): boolean {
    return [...this.#patterns].some((pattern) => pattern.test(address));
  }
}
