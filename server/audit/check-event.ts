// The promises that hold event by event. The contracts enforce them; this checks them a second way.
import { signatureOf } from "../client/endorsements.ts";
import type { Endorsement } from "../client/endorsements.ts";
import type { ChainEvent, EventOf } from "../client/events.ts";
import type { Message } from "../client/messages.ts";
import { salesTestFor } from "../client/trades.ts";
import { sumMoney } from "../core/units.ts";
import { keepsLimits } from "../mechanisms/markets/forecast-legs.ts";
import { checkLines } from "./check-lines.ts";
import type { Moment } from "./check-lines.ts";

/**
 * Says each promise that an event breaks, given the history before it. A history that leaves days out
 * does not know the balances.
 */
export function checkEvent(moment: Moment, event: ChainEvent, knowsBalances: boolean): string[] {
  const { client, history } = moment;
  switch (event.name) {
    case "OrderPlaced": {
      const { limits } = history.member(event.member).mandate;
      const allowed = event.nonce > 0 || event.legs.every((leg) => keepsLimits(leg, limits));
      return allowed ? [] : [`member ${event.member}'s orchestrator ordered beyond its limits`];
    }
    case "ClearingBegun": {
      const header = history.clearingHeaderOf(event);
      return checkQuorum(moment, client.messages.clearing(header), event.endorsements);
    }
    case "OrderFilled":
      return checkSeller(moment, event);
    case "SettlementBegun":
      return [
        ...checkQuorum(
          moment,
          client.messages.settlement(history.settlementHeaderOf(event)),
          event.endorsements,
        ),
        ...checkHeader(moment, event),
      ];
    case "PageSettled":
      return [...checkPage(moment, event), ...checkLines(moment, event)];
    case "TariffPublished": {
      const corrections = history.days.get(event.day)?.corrections ?? [];
      if (corrections.length === 0) return [];
      const decision = { ...event, kind: "tariff", replaces: corrections.length - 1 } as const;
      const { endorsements } = corrections.at(-1)!;
      return checkQuorum(moment, client.messages.decision(decision), endorsements);
    }
    case "RecoveryProposed": {
      const { recoveries: attempt } = history.member(event.member);
      const message = client.messages.decision({ ...event, kind: "wallet", attempt });
      return checkQuorum(moment, message, event.endorsements);
    }
    case "Withdrawn": {
      const { balanceMicros, withdrawal } = history.member(event.member);
      const covered = !knowsBalances || event.micros <= balanceMicros;
      const allowed = covered && event.micros <= (withdrawal?.micros ?? 0n);
      return allowed
        ? []
        : [`member ${event.member} withdrew more than they held or gave notice of`];
    }
    case "Collected": {
      if (!knowsBalances) return [];
      const debts = [...history.members.values()].map(({ balanceMicros }) =>
        balanceMicros < 0n ? -balanceMicros : 0n,
      );
      const allowed =
        event.micros === 0n || event.micros <= history.reserveMicros - sumMoney(debts);
      return allowed ? [] : ["the operator collected money that is owed to members"];
    }
    default:
      return [];
  }
}

/** Promise 2. */
function checkQuorum(
  { history, keys, recover }: Moment,
  { digest }: Message,
  endorsements: readonly Endorsement[],
): string[] {
  const signers = new Map<string, number>();
  for (const endorsement of endorsements) {
    const { member } = endorsement;
    const signer = recover(digest, signatureOf(endorsement));
    const isActive = history.members.get(member)?.status === "active";
    if (isActive && keys.accepts(member, "orchestrator", signer)) signers.set(signer!, member);
  }
  const { size } = new Set(signers.values());
  if (size >= history.quorum) return [];
  return [`a result was signed by ${size} registered orchestrators, and needs ${history.quorum}`];
}

/** Promise 2, for an auction. */
function checkSeller(
  { client, history, keys, recover }: Moment,
  event: EventOf<"OrderFilled">,
): string[] {
  const book = history.book(event);
  const order = book.orders[event.order]!;
  if (history.day(event.day).trading !== "auction" || !event.fills.some(salesTestFor(order))) {
    return [];
  }
  const outcome = { ...book.clearing!.header, order: order.id, fills: event.fills };
  const signer = recover(client.messages.outcome(outcome).digest, event.signature);
  if (keys.accepts(order.member, "orchestrator", signer)) return [];
  return [`member ${order.member}'s orchestrator did not sign the outcome of their auction`];
}

/** Promises 5 and 1. */
function checkHeader({ history }: Moment, { day, header }: EventOf<"SettlementBegun">): string[] {
  const faults: string[] = [];
  if (header.revision <= (history.day(day).settlements.at(-1)?.header.revision ?? 0)) {
    faults.push(`revision ${header.revision} was settled twice, or out of order`);
  }
  if (sumMoney(header.pageTotalsMicros) !== header.supplierMicros + header.feeMicros) {
    faults.push("the bills do not add up to the supplier's share and the fee");
  }
  return faults;
}

function checkPage(
  { client, history }: Moment,
  { day, page, lines }: EventOf<"PageSettled">,
): string[] {
  const { header, pages } = history.day(day).settlements.at(-1)!;
  const signed = page === pages.length && client.pages.isPageOf(header, page, lines);
  return signed ? [] : [`page ${page} of the bills is not the one that the quorum signed`];
}
