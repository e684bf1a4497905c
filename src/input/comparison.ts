import { type ValueType, valueType } from "./values.ts";

const TESTS = {
  ">=": (count: number, limit: number) => count >= limit,
  ">": (count: number, limit: number) => count > limit,
  "<=": (count: number, limit: number) => count <= limit,
  "<": (count: number, limit: number) => count < limit,
  "=": (count: number, limit: number) => count === limit,
};

const OTHER_SPELLINGS: Record<string, string> = { "": ">=", "≥": ">=", "=>": ">=", "≤": "<=", "=<": "<=", "==": "=" };

export interface Comparison {
  sign: keyof typeof TESTS;
  limit: number;
}

export const comparison: ValueType<Comparison> = valueType(
  "a comparison such as >= 3, or a whole number",
  (text) => {
    const [, typedSign, digits] = /^([<>=≤≥]*)\s*(\d{1,6})$/.exec(text) ?? [];
    const sign = typedSign === undefined ? "?" : (OTHER_SPELLINGS[typedSign] ?? typedSign);
    return sign in TESTS ? { sign: sign as Comparison["sign"], limit: Number(digits) } : undefined;
  },
  ({ sign, limit }) => `${sign} ${limit}`,
);

export function meets(count: number, { sign, limit }: Comparison): boolean {
  return TESTS[sign](count, limit);
}
