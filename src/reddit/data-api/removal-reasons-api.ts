import { z } from "zod";
import { truncate } from "../../text/shorten.ts";
import { readBody } from "../answers.ts";
import { text } from "../fields.ts";
import { REMOVAL_NOTE_LENGTH, type RemovalReason, type RemovalReasons } from "../removal-reasons.ts";
import type { Connection } from "./connection.ts";
import { segment } from "./parameters.ts";

const reason = z.object({ id: text, title: text, message: text.catch("") });

const listShape: z.ZodType<RemovalReason[]> = z
  .object({ data: z.record(z.string(), z.unknown()), order: z.array(z.string()) })
  .transform(({ data, order }) => order.flatMap((id) => reason.safeParse(data[id]).data ?? []));

export function removalReasonsApi(connection: Connection): RemovalReasons {
  return {
    list: async (subreddit, priority) =>
      readBody(listShape, await connection.get(`api/v1/${segment(subreddit)}/removal_reasons`, {}, priority)),
    async attach({ itemId, reasonId, note }, priority) {
      if (!reasonId && !note) return;
      const fields = {
        item_ids: [itemId],
        reason_id: reasonId || null,
        mod_note: truncate(note, REMOVAL_NOTE_LENGTH) ?? "",
      };
      await connection.post("api/v1/modactions/removal_reasons", { json: JSON.stringify(fields) }, priority);
    },
  };
}
