import { z } from "zod";
import { defineAction, planOf } from "./action.ts";

/** The outbox looks whether the author is on the list already. */
export const contributor = defineAction(
  "contributor",
  { action: z.enum(["add", "remove"]) },
  async ({ action }, { item }) =>
    planOf({ type: action === "add" ? "approve-user" : "unapprove-user", user: item.author }),
);
