import { z } from "zod";
import { type Operation, Refused } from "./operation.ts";
import { OPERATIONS } from "./operations/all-operations.ts";
import { type Answer, CALLS_PER_REQUEST, type Call, PROTOCOL, type Result } from "./protocol.ts";
import { once } from "./receipts.ts";

/** Reddit allows 10 MB and 30 seconds. One large or slow read must not cost the others their answers. */
const LARGEST_ANSWER = 9_000_000;
const LONGEST_READ_MS = 15_000;

const requestShape = z.object({
  protocol: z.literal(PROTOCOL),
  calls: z
    .array(z.object({ operation: z.string(), input: z.unknown(), writeId: z.string().min(1).max(200).optional() }))
    .max(CALLS_PER_REQUEST),
});

const BY_NAME = new Map<string, Operation<unknown>>(Object.entries(OPERATIONS));

/** Does a request's calls side by side. Each succeeds or fails alone. */
export async function answerRequest(body: unknown): Promise<Answer> {
  const request = requestShape.safeParse(body).data;
  if (!request) return { protocol: PROTOCOL };
  let room = LARGEST_ANSWER;
  const results = (await Promise.all(request.calls.map(resultOf))).map((result): Result => {
    const size = Buffer.byteLength(JSON.stringify(result));
    if (size > room) return { refusal: "too-large", detail: "The answer is too large" };
    room -= size;
    return result;
  });
  return { protocol: PROTOCOL, results };
}

async function resultOf(call: Call): Promise<Result> {
  try {
    return { value: (await perform(call)) ?? null };
  } catch (error) {
    if (error instanceof Refused) return { refusal: error.refusal, detail: error.message };
    return { error: error instanceof Error ? error.message.slice(0, 500) : "" };
  }
}

function perform({ operation: name, input, writeId }: Call): Promise<unknown> {
  const operation = BY_NAME.get(name);
  if (!operation) throw new Refused("invalid", "There is no such operation");
  const { data, error } = operation.input.safeParse(input);
  if (error) {
    const fields = error.issues.map(({ path }) => path.join(".") || "input");
    throw new Refused("invalid", `Not valid for ${name}: ${fields.join(", ")}`);
  }
  const run = (): Promise<unknown> => operation.run(data as never);
  if (!operation.writes) return inTime(run());
  if (!writeId) throw new Refused("invalid", "A write needs an id");
  return once(writeId, run);
}

function inTime(reading: Promise<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const timer = setTimeout(() => reject(new Error("504 Gateway Timeout")), LONGEST_READ_MS);
    reading.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}
