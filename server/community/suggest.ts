import { closest } from "fastest-levenshtein";

/** The known word nearest to a mistyped one, whatever its letter case. */
function nearest(word: string, known: readonly string[]): string {
  const lower = known.map((candidate) => candidate.toLowerCase());
  const typed = word.toLowerCase().slice(0, 100);
  const begun = lower.filter((candidate) => typed.length > 2 && candidate.startsWith(typed));
  return known[lower.indexOf(closest(typed, begun.length > 0 ? begun : lower))]!;
}

export function unknownWord(kind: string, word: string, known: readonly string[]): string {
  if (known.length === 0) return `unknown ${kind} "${word}". There is none to set here`;
  const hint = `Did you mean "${nearest(word, known)}"?`;
  return `unknown ${kind} "${word}". ${hint} Known: ${known.join(", ")}`;
}
