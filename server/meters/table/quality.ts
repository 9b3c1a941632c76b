// What a table's columns of remarks say of each reading.
import { COLUMN, normalise, REMARK } from "./words.ts";

export type Quality = "estimated" | "missing" | "nothing used" | "valid" | undefined;

export function qualityReader(header: string): (cell: string) => Quality {
  const name = normalise(header);
  const known = new Map<string, Quality>([["", undefined]]);
  const judge = (remark: string): Quality => {
    if (COLUMN.estimate.test(name)) {
      const isSubstitute = name.startsWith("ersatz") && /^\d/.test(remark);
      return REMARK.yes.test(remark) || REMARK.estimated.test(remark) || isSubstitute
        ? "estimated"
        : undefined;
    }
    if (REMARK.nothingUsed.test(remark)) return "nothing used";
    if (REMARK.estimated.test(remark)) return "estimated";
    if (!COLUMN.quality.test(name)) return undefined;
    if (REMARK.estimatedCode.test(remark)) return "estimated";
    if (REMARK.valid.test(remark)) return "valid";
    return REMARK.missing.test(remark) ? "missing" : undefined;
  };
  return (cell) => {
    if (!known.has(cell)) known.set(cell, judge(normalise(cell)));
    return known.get(cell);
  };
}
