import type { z } from "zod";

/** Its message is Slack's error code. */
export class SlackError extends Error {
  readonly details: string[];

  constructor(code: string, details: string[] = []) {
    super(code);
    this.details = details;
  }

  get body(): object {
    const messages = this.details.map((detail) => `[ERROR] ${detail}`);
    return { ok: false, error: this.message, ...(messages.length > 0 && { response_metadata: { messages } }) };
  }

  get reason(): string {
    return this.details.length > 0 ? `${this.message} (${this.details.join("; ")})` : this.message;
  }
}

/** A refusal that a correct bot never earns, unlike a deleted message or a mistyped id. */
export class Violation extends SlackError {}

export function parseOr<Schema extends z.ZodType>(code: string, schema: Schema, value: unknown): z.output<Schema> {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new Violation(
    code,
    result.error.issues.map(({ message, path }) => `${message} [json-pointer:/${path.join("/")}]`),
  );
}

export function parseJsonOr(code: string, text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    throw new Violation(code);
  }
}
