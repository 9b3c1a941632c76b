// A schema's patterns are JavaScript's, and validators in other languages have their own dialects.

const CONTROL_CHARACTERS = String.raw`\x00-\x1f\x7f-\x9f`;

/** Escapes that Python, Go, Java, Rust and PCRE all read as JavaScript does. */
const COMMON_ESCAPE = /\\(x[\da-fA-F]{2}|[dDwWsStnr]|[^\da-zA-Z])/g;

/** The pattern in the syntax that all of them share. Undefined if it needs more, such as a lookahead. */
export function portablePattern(pattern: string): string | undefined {
  const plain = pattern.replace(/\[(?:\\.|[^\]\\])*\]|\\P\{Cc\}|\\./g, (token) =>
    token === String.raw`\P{Cc}` ? `[^${CONTROL_CHARACTERS}]` : token,
  );
  return /\\|\(\?[^:]|\[\^?\]/.test(plain.replace(COMMON_ESCAPE, "_")) ? undefined : plain;
}
