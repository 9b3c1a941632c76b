import type { CommunityClient } from "../client/client.ts";
import type { Recover } from "../client/endorsements.ts";
import type { History } from "../client/history.ts";
import { attestsAs } from "../client/lines.ts";
import type { Line } from "../client/lines.ts";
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
  recover: Recover;
}

/** Promise 4: each bill is within a ceiling that the member's meter key signed. */
export function checkLines({ client, history, recover }: Moment, page: SignedLines): string[] {
  const { posted } = history.day(page.day);
  return page.lines.flatMap((line, index) => {
    const { member } = line;
    if (line.billMicros > line.ceilingMicros) {
      return [`member ${member}'s bill is above their ceiling`];
    }
    if (attestsAs(line, posted.get(member))) return [];
    const signer = recover(
      client.messages.attestation(page, line).digest,
      page.signatures[index] ?? "0x",
    );
    if (signer && signer === history.members.get(member)?.mandate.meterKey) return [];
    return [`member ${member}'s meter key did not sign their ceiling`];
  });
}
