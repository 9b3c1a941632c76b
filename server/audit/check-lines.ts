import type { CommunityClient } from "../client/client.ts";
import type { Recover } from "../client/endorsements.ts";
import type { History } from "../client/history.ts";
import type { Keys } from "../client/keys.ts";
import { attestsAs } from "../client/lines.ts";
import type { Line } from "../client/lines.ts";
import { replacedBy } from "../client/records.ts";
import { isUnmetered } from "../client/undelivered.ts";
import type { Day } from "../core/calendar.ts";

export interface SignedLines {
  day: Day;
  revision: number;
  lines: readonly Line[];
  signatures: readonly string[];
}

/** The chain just before some event, and what it takes to check signatures on it. */
export interface Moment {
  client: CommunityClient;
  history: History;
  keys: Keys;
  recover: Recover;
}

/** Promise 4: each bill is within a ceiling that the member's meter key signed, or claims no reading. */
export function checkLines(
  { client, history, keys, recover }: Moment,
  page: SignedLines,
): string[] {
  const record = history.day(page.day);
  const result = { ...page, replaces: replacedBy(record, page.revision) };
  return page.lines.flatMap((line, index) => {
    const { member } = line;
    if (line.billMicros > line.ceilingMicros) {
      return [`member ${member}'s bill is above their ceiling`];
    }
    if (attestsAs(line, record.posted.get(member)) || isUnmetered(record, line)) return [];
    const signer = recover(
      client.messages.attestation(result, line).digest,
      page.signatures[index] ?? "0x",
    );
    if (keys.accepts(member, "meterKey", signer)) return [];
    return [`member ${member}'s meter key did not sign their ceiling`];
  });
}
