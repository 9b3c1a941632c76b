/** Where in a user's input a problem lies. */
export interface Place {
  file: string;
  line?: number | undefined;
}

/** A failure that is explained to the user in a sentence, without a stack trace. */
export class CommonwattError extends Error {
  override name = "CommonwattError";
}

/** Bad input or usage. The message reads `file:line: cause`. */
export class InputError extends CommonwattError {
  override name = "InputError";
  readonly place: Place | undefined;

  constructor(cause: string, place?: Place) {
    super(place ? `${formatPlace(place)}: ${cause}` : cause);
    this.place = place;
  }
}

/** The figures in a contract's refusal. Money has six places, and `at` is in seconds since 1970. */
export interface RefusalFacts {
  amount?: string | undefined;
  available?: string | undefined;
  at?: number | undefined;
  day?: string | undefined;
}

/** Evidence is missing, unreadable or not what the chain names. */
export class BadEvidence extends CommonwattError {
  override name = "BadEvidence";
}

export function formatPlace({ file, line }: Place): string {
  return line === undefined ? file : `${file}:${line}`;
}

const MAX_LISTED = 5;

/** The first few for a message, as in `a, b, c, d, e and 7 more`. */
export function listSome(items: readonly string[]): string {
  const more = items.length - MAX_LISTED;
  return items.slice(0, MAX_LISTED).join(", ") + (more > 0 ? ` and ${more} more` : "");
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
