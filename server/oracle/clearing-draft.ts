import type { PagedClearing } from "../client/pages.ts";
import type { Endorsement } from "../client/endorsements.ts";
import type { BookId } from "../client/gates.ts";
import { evidenceName } from "../client/records.ts";
import type { Circumstances, Trade } from "../mechanisms/markets/market.ts";
import { untriedIfLarge } from "../network/call.ts";
import { evidenceHash, formatMarketEvidence } from "../state/evidence/formats.ts";
import { clearingTaskOf } from "../state/evidence/lookup.ts";
import { clearInBackground } from "../workers/clearing.ts";
import type { Oracle } from "./oracle.ts";

/** A book's clearing, ready to be signed and sent. */
export interface ClearingDraft extends PagedClearing {
  trades: Trade[];
  evidence: string;
  /** Sellers' signatures, by order id: one for each page that the order is on. */
  outcomes: Map<number, string[]>;
}

export async function draftClearing(
  oracle: Oracle,
  { day, gate, revision }: BookId & { revision: number },
  circumstances: Circumstances,
): Promise<ClearingDraft> {
  const { history, pages } = oracle.client;
  const record = history.day(day);
  // Cleared from the evidence's text, so that the oracle sees just what signers and auditors will.
  const evidence = formatMarketEvidence(day, circumstances);
  const clearing = await clearInBackground(clearingTaskOf(record, gate, evidence));
  const result = { revision, evidenceHash: evidenceHash(evidence) };
  return {
    ...pages.ofClearing(record.books[gate], clearing, result),
    trades: clearing.trades,
    evidence,
    outcomes: new Map(),
  };
}

/** Stores the evidence, then sends the pages from `firstPage` on. */
export async function postClearing(
  oracle: Oracle,
  draft: ClearingDraft,
  endorsements: Endorsement[],
  firstPage = 0,
): Promise<void> {
  const { client, relayer, evidence } = oracle;
  const calls = client.calls.clear(client.history.day(draft.header.day), draft, endorsements);
  evidence.write(evidenceName(draft.header), draft.evidence);
  for (const call of calls.slice(firstPage)) await relayer.send(untriedIfLarge(call));
}
