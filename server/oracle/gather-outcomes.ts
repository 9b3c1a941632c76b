import { fillsByOrder } from "../client/orders.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import { signedBy } from "./attempts.ts";
import type { Attempt } from "./attempts.ts";
import type { ClearingDraft } from "./clearing-draft.ts";
import { orchestratorOf } from "./oracle.ts";
import type { Oracle } from "./oracle.ts";

/** Has each seller run and sign their own auctions. Those who do not are the attempt's failures. */
export async function gatherOutcomes(
  oracle: Oracle,
  draft: ClearingDraft,
  attempt: Attempt,
  absent: readonly MemberNumber[],
): Promise<void> {
  const { history, messages } = oracle.client;
  const { day, gate, revision } = draft.header;
  const call = { day, gate, revision, absent: [...absent] };
  const { orders } = history.book(call);
  const selling = new Set(draft.trades.map((trade) => trade.offer));
  const sold = orders.filter((order) => selling.has(order.id));
  const fills = fillsByOrder(draft.trades);

  const turns = [...Map.groupBy(sold, (order) => order.member)].map(([number, own]) => {
    const seller = history.member(number);
    return attempt.ask(number, orchestratorOf(oracle, seller), async (orchestrator) => {
      const signed = await orchestrator.runAuctions(call);
      for (const { id } of own) {
        const { digest } = messages.outcome({ ...draft.header, order: id, fills: fills.get(id)! });
        const signature = signed.find(({ order }) => order === id)?.signature ?? "";
        draft.outcomes.set(id, signedBy(seller.mandate.orchestrator, digest, signature));
      }
    });
  });
  await Promise.all(turns);
}
