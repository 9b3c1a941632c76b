// Turns the contracts' logs into events.
import { Interface, toBeHex } from "ethers";
import type { EventFragment, Result } from "ethers";
import type { Day, SlotMinutes } from "../../core/calendar.ts";
import { GATES } from "../../core/community.ts";
import type { RawLog, Topics } from "../../network/logs.ts";
import type { Endorsement } from "../endorsements.ts";
import { BOOKING_KINDS, STATUSES } from "../events.ts";
import type { ChainEvent, Payloads } from "../events.ts";
import type { BookId } from "../gates.ts";
import { TRADING } from "../rules.ts";
import type { Safeguards } from "../safeguards.ts";
import {
  Commonwatt__factory,
  Exchange__factory,
  Ledger__factory,
  Registry__factory,
} from "./bindings.ts";
import { bytesOfHex } from "./hex.ts";
import {
  unpackFilled,
  unpackLines,
  unpackPlaced,
  unpackSellers,
  unpackSignatures,
} from "./packing.ts";
import { NO_PRICE } from "./typed-data.ts";

const numbers = (list: Result): number[] => Array.from(list, Number);
const bookOf = ({ day, gate }: Result): BookId => ({
  day: Number(day),
  gate: GATES[Number(gate)]!,
});
const movement = ({ member, micros }: Result): Payloads["Deposited"] => ({
  member: Number(member),
  micros,
});
const endorsementsOf = (list: Result): Endorsement[] =>
  Array.from(list, ({ member, r, vs }) => ({ member: Number(member), r, vs }));

export function safeguardsOf(struct: Result): Safeguards {
  return {
    highestPriceMicros: Number(struct.maxPriceMicros),
    defaultCapacityWatts: Number(struct.defaultCapacityWatts),
    disputeWindowSeconds: Number(struct.disputeWindow),
    recoveryDelaySeconds: Number(struct.recoveryDelay),
  };
}

const DECODERS: { [Name in keyof Payloads]: (args: Result) => Payloads[Name] | Payloads[Name][] } =
  {
    Safeguarded: ({ safeguards }) => ({ safeguards: safeguardsOf(safeguards) }),
    OwnershipTransferred: ({ newOwner }) => ({ operator: newOwner }),
    QuorumSet: ({ quorum }) => ({ quorum: Number(quorum) }),
    Admitted: ({ member, wallet }) => ({ member: Number(member), wallet }),
    MandateSet: ({ member, mandate: { orchestrator, meterKey, limits } }) => ({
      member: Number(member),
      mandate: {
        orchestrator,
        meterKey,
        limits: {
          maxSlotWh: Number(limits.maxSlotWh),
          maxBidMicros: Number(limits.maxBidMicros),
          minOfferMicros: Number(limits.minOfferMicros),
        },
      },
    }),
    StandingSet: ({ member, status, creditLimitMicros }) => ({
      member: Number(member),
      status: STATUSES[Number(status)]!,
      creditLimitMicros,
    }),
    CapacitySet: ({ member, watts }) => ({ member: Number(member), watts: Number(watts) }),
    MeterKeyApproved: ({ member, key }) => ({ member: Number(member), key }),
    RecoveryProposed: ({ member, wallet, dueAt, endorsements }) => ({
      member: Number(member),
      wallet,
      dueAt: Number(dueAt),
      endorsements: endorsementsOf(endorsements),
    }),
    RecoveryRefused: ({ member }) => ({ member: Number(member) }),
    WalletReplaced: ({ member, wallet }) => ({ member: Number(member), wallet }),
    TariffCorrected: ({ day, endorsements }) => ({
      day: Number(day),
      endorsements: endorsementsOf(endorsements),
    }),
    TariffPublished: ({ day, tariff }) => ({
      day: Number(day),
      tariff: {
        day: Number(day),
        start: Number(tariff.start),
        slotMinutes: (Number(tariff.slotSeconds) / 60) as SlotMinutes,
        slots: tariff.importMicros.length,
        importMicros: numbers(tariff.importMicros),
        exportMicros: numbers(tariff.exportMicros),
        slopeMicros: Number(tariff.slopeMicros),
        sharingFeeMicros: Number(tariff.sharingFeeMicros),
        tradeFeeMicros: Number(tariff.tradeFeeMicros),
      },
      trading: TRADING[Number(tariff.trading)]!,
      rules: textOrNothing(() => tariff.rules),
    }),
    Deposited: movement,
    WithdrawalRequested: (args) => ({ ...movement(args), dueAt: Number(args.dueAt) }),
    Withdrawn: movement,
    ReserveFunded: ({ micros }) => ({ micros }),
    Collected: ({ micros }) => ({ micros }),
    Booked: (args) => ({ ...movement(args), id: args.id, kind: BOOKING_KINDS[Number(args.kind)]! }),
    OrderPlaced: (args) =>
      unpackPlaced(args.records).map((placed, index) => ({
        ...bookOf(args),
        order: Number(args.firstOrder) + index,
        ...placed,
      })),
    OrderCancelled: (args) => ({ ...bookOf(args), order: Number(args.order) }),
    Sealed: (args) => ({ ...bookOf(args), seed: args.seed }),
    ClearingBegun: ({ clearing, endorsements }) => ({
      ...bookOf(clearing),
      header: {
        ...bookOf(clearing),
        revision: Number(clearing.revision),
        pricesMicros: numbers(clearing.pricesMicros).map((price) =>
          price === NO_PRICE ? null : price,
        ),
        gridLoadWh: numbers(clearing.gridLoadWh),
        pageHashes: [...clearing.pageHashes],
        evidenceHash: clearing.evidenceHash,
      },
      endorsements: endorsementsOf(endorsements),
    }),
    OrderFilled: (args) =>
      unpackFilled(args.records).map((filled) => ({ ...bookOf(args), ...filled })),
    SalesListed: (args) => ({
      ...bookOf(args),
      page: Number(args.page),
      sellers: unpackSellers(args.sales),
      packed: args.sales,
    }),
    PageCleared: (args) => ({ ...bookOf(args), page: Number(args.page) }),
    Delivered: (args) => ({ ...bookOf(args), ordersDelivered: Number(args.ordersDelivered) }),
    SettlementBegun: ({ day, settlement, endorsements }) => ({
      day: Number(day),
      header: {
        day: Number(day),
        revision: Number(settlement.revision),
        supplierMicros: settlement.supplierMicros,
        feeMicros: settlement.feeMicros,
        evidenceHash: settlement.evidenceHash,
        pageHashes: [...settlement.pageHashes],
        pageTotalsMicros: [...settlement.pageTotalsMicros],
      },
      endorsements: endorsementsOf(endorsements),
    }),
    PageSettled: ({ day, revision, page, lines, signatures }) => ({
      day: Number(day),
      revision: Number(revision),
      page: Number(page),
      lines: unpackLines(lines),
      signatures: unpackSignatures(signatures),
    }),
  };

/** The logs that pack a record for each of many orders, and the event that each record is. */
const PACKED: Record<string, string> = { OrdersPlaced: "OrderPlaced", OrdersFilled: "OrderFilled" };

/** Version 2 has every event of version 1. */
const ABI = new Interface(
  [Commonwatt__factory, Registry__factory, Exchange__factory, Ledger__factory].flatMap(({ abi }) =>
    [...abi].filter((fragment) => fragment.type === "event"),
  ),
);
const FRAGMENTS = new Map<string, { fragment: EventFragment; name: keyof Payloads }>();
ABI.forEachEvent((fragment) => {
  const name = (PACKED[fragment.name] ?? fragment.name) as keyof Payloads;
  if (name in DECODERS) FRAGMENTS.set(fragment.topicHash, { fragment, name });
});

const isDated = ({ inputs: [first] }: EventFragment): boolean =>
  first?.name === "day" && first.indexed === true;
const topicsWhere = (test: (fragment: EventFragment) => boolean): string[] =>
  [...FRAGMENTS].filter(([, { fragment }]) => test(fragment)).map(([topic]) => topic);

/** Filters for `eth_getLogs`. Each event that belongs to a day has it as its first indexed argument. */
export const TOPICS = {
  /** Members, mandates, the quorum and transfers. */
  undated: [topicsWhere((fragment) => !isDated(fragment))],
  tariffs: [topicsWhere(({ name }) => name === "TariffPublished")],
  /** Tariffs, orders, trades and bills: of these days, or of all. */
  dated: (days?: readonly Day[]): Topics => [
    topicsWhere(isDated),
    ...(days ? [days.map((day) => toBeHex(day, 32))] : []),
  ],
};

/** For a log that `TOPICS.dated` matches. */
export function dayOfLog(log: RawLog): Day {
  return Number(log.topics[1]);
}

/** ethers throws on reading a string that is not UTF-8. One such day must not hide the others. */
function textOrNothing(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** None for a log that tells nothing about the community. */
export function decodeEvents(log: RawLog): ChainEvent[] {
  const known = FRAGMENTS.get(log.topics[0]!);
  if (!known) return [];
  const { fragment, name } = known;
  const payloads = [
    DECODERS[name](ABI.decodeEventLog(fragment, bytesOfHex(log.data), log.topics)),
  ].flat();
  const origin = { block: Number(log.blockNumber), transaction: log.transactionHash };
  return payloads.map((payload) => ({ ...payload, name, origin }) as ChainEvent);
}
