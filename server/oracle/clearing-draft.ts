import { replayMarket } from "../audit/check-trades.ts";
import { NODE_TOOLS } from "../audit/node-tools.ts";
import { paginateClearing } from "../client/contracts/clearing-pages.ts";
import type { PagedClearing } from "../client/contracts/clearing-pages.ts";
import type { Endorsement } from "../client/endorsements.ts";
import { gateNumber } from "../client/gates.ts";
import type { BookId } from "../client/gates.ts";
import { evidenceHash, evidenceName, formatMarketEvidence } from "../state/evidence/formats.ts";
import type { Circumstances, Trade } from "../mechanisms/markets/market.ts";
import { spend } from "./oracle.ts";
import type { Oracle } from "./oracle.ts";

/** A book's clearing, ready to be signed and sent. */
export interface ClearingDraft extends PagedClearing {
  trades: Trade[];
  evidence: string;
  /** Sellers' signatures, by order id. */
  outcomes: Map<number, string>;
}

export async function draftClearing(
  oracle: Oracle,
  { day, gate, revision }: BookId & { revision: number },
  circumstances: Circumstances,
): Promise<ClearingDraft> {
  const { history, deployment } = oracle.client;
  const record = history.day(day);
  // Cleared from the evidence's text, so that the oracle sees just what signers and auditors will.
  const evidence = formatMarketEvidence(day, circumstances);
  const clearing = await replayMarket(record, gate, evidence, NODE_TOOLS);
  const layout = { revision, evidenceHash: evidenceHash(evidence), pageSize: deployment.pageSize };
  return {
    ...paginateClearing(record.books[gate], clearing, layout),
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
  const { contracts, history } = oracle.client;
  const { importMicros, exportMicros } = history.day(draft.header.day).tariff;
  const header = { ...draft.header, gate: gateNumber(draft.header.gate) };
  oracle.evidence.write(evidenceName(draft.header), draft.evidence);
  for (let index = firstPage; index < draft.pages.length; index++) {
    const { headBefore, orders } = draft.pages[index]!;
    const page = {
      headBefore,
      orders: orders.map((order) => ({
        ...order,
        signature: draft.outcomes.get(order.id) ?? "0x",
      })),
      importMicros: [...importMicros],
      exportMicros: [...exportMicros],
    };
    await spend(
      oracle,
      "clearing",
      contracts.exchange.clear.populateTransaction(header, index === 0 ? endorsements : [], page),
    );
  }
}
