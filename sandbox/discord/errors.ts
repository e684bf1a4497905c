import type { z } from "zod";

export class DiscordError extends Error {
  readonly status: number;
  readonly code: number;

  constructor(status: number, code: number, message: string) {
    super(message);
    this.status = status;
    this.code = code;
  }

  get body(): object {
    return { message: this.message, code: this.code };
  }

  get reason(): string {
    return `${this.code} ${this.message}`;
  }
}

/** A refusal that a correct bot never earns, unlike a deleted message or a mistyped id. */
export class Violation extends DiscordError {}

interface FieldProblem {
  path: PropertyKey[];
  message: string;
}

type ErrorTree = { [key: string]: ErrorTree };

export class InvalidForm extends Violation {
  readonly #problems: FieldProblem[];

  constructor(problems: FieldProblem[]) {
    super(400, 50035, "Invalid Form Body");
    this.#problems = problems;
  }

  override get body(): object {
    const errors: ErrorTree = {};
    for (const { path, message } of this.#problems) {
      let node = errors;
      for (const key of path.map(String)) {
        node[key] ??= {};
        node = node[key];
      }
      Object.assign(node, { _errors: [{ code: "BASE_TYPE_INVALID", message }] });
    }
    return { ...super.body, errors };
  }

  override get reason(): string {
    const details = this.#problems.map(({ path, message }) => `${path.join(".")}: ${message}`);
    return `${super.reason} (${details.join("; ")})`;
  }
}

/** It has happened to well-formed addresses too, as reported in discordjs/discord.js, number 7438. */
export class RefusedPicture extends DiscordError {
  readonly #embed: number;

  constructor(embed: number) {
    super(400, 50035, "Invalid Form Body");
    this.#embed = embed;
  }

  override get body(): object {
    const url = { _errors: [{ code: "URL_TYPE_INVALID_URL", message: "Not a well formed URL." }] };
    return { ...super.body, errors: { embeds: { [this.#embed]: { image: { url } } } } };
  }
}

export function parseForm<Schema extends z.ZodType>(schema: Schema, body: unknown): z.output<Schema> {
  const result = schema.safeParse(body);
  if (!result.success) throw new InvalidForm(result.error.issues);
  return result.data;
}
