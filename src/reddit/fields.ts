import { z } from "zod";
import { storable } from "../text/storable.ts";

export const text = z.string().transform(storable);
export const fullname = z.string().regex(/^t\d_\w+$/);
export const time = z
  .number()
  .min(0)
  .max(1e11)
  .transform((seconds) => new Date(seconds * 1000));

// Details that we can do without never make an entry unreadable. Most are absent, and a default costs far less than a catch.
export const orNull = <T>(shape: z.ZodType<T>): z.ZodType<T | null> => shape.nullable().default(null).catch(null);
export const optionalText = orNull(text);
/** Reddit has both `""` and null for "none". */
export const nonEmptyText = optionalText.transform((value) => value || null);
export const flag = z.boolean().default(false).catch(false);

/** Leaves out the elements that do not fit. */
export function lenientArray<T>(element: z.ZodType<T>): z.ZodType<T[]> {
  return z.array(z.unknown()).transform((all) => all.flatMap((one) => element.safeParse(one).data ?? []));
}
