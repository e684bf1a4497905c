const BAR_WIDTH = 24;
const REDRAW_MS = 100;
const CLEAR_LINE = "\r\x1b[K";

/** Strangers' text must not steer the terminal, nor turn the rest of a line around. */
export function printable(line: string): string {
  return line.replace(/[\p{Cc}\p{Bidi_Control}\p{Zl}\p{Zp}]/gu, " ");
}

/** Waits until the stream has taken them, so that a slow reader holds us up instead of filling memory. */
export function printLines(stream: NodeJS.WriteStream, lines: readonly string[]): Promise<void> {
  const text = lines.map((line) => `${printable(line)}\n`).join("");
  return new Promise((written, failed) => stream.write(text, (error) => (error ? failed(error) : written())));
}

/** One line on standard error, and only if that is a terminal. */
export class ProgressBar {
  #step = "";
  #drawnAt = 0;

  show(step: string, done: number, total: number): void {
    if (!process.stderr.isTTY || (step === this.#step && Date.now() - this.#drawnAt < REDRAW_MS)) return;
    [this.#step, this.#drawnAt] = [step, Date.now()];
    const share = Math.min(1, done / total);
    const bar = "#".repeat(total > 0 ? share * BAR_WIDTH : 0).padEnd(BAR_WIDTH, "-");
    process.stderr.write(`${CLEAR_LINE}${step}${total > 0 ? ` [${bar}] ${Math.floor(share * 100)}%` : "…"}`);
  }

  clear(): void {
    if (this.#step) process.stderr.write(CLEAR_LINE);
    this.#step = "";
  }
}
