// Everything that anyone signs, as EIP-712 messages bound to one chain and one contract.
import { concat, keccak256, TypedDataEncoder } from "ethers";
import type { TypedDataDomain, TypedDataField } from "ethers";
import type { Day } from "../../core/calendar.ts";
import { SIDES } from "../../mechanisms/markets/market.ts";
import type { Leg, MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Addresses } from "../addresses.ts";
import type { Mandate } from "../events.ts";
import { gateNumber } from "../gates.ts";
import type { BookId } from "../gates.ts";
import type { Attested, SettlementHeader } from "../lines.ts";
import type { ClearingHeader, Outcome, UnsignedOrder } from "../orders.ts";
import { orderHasher } from "./order-hash.ts";
import type { TypedOrder } from "./order-hash.ts";

/** The three arguments of ethers' `signTypedData`. */
export interface TypedMessage {
  domain: TypedDataDomain;
  types: Record<string, TypedDataField[]>;
  value: Record<string, unknown>;
}

type PackedOutcome = Omit<Outcome, "fills"> & { fills: string };

/** Stands for the price of a slot in which nothing was traded. */
export const NO_PRICE = -(2 ** 31);

/** Reads fields as the contracts' type hashes spell them. */
function fields(list: string): TypedDataField[] {
  return list.split(",").map((field) => {
    const [type, name] = field.split(" ") as [string, string];
    return { type, name };
  });
}

const APPLICATION = {
  Application: fields(
    "address wallet,address orchestrator,address meterKey,uint32 maxSlotWh,int32 maxBidMicros,int32 minOfferMicros",
  ),
};
const ORDER = {
  Order: fields("uint24 member,uint24 day,uint8 gate,uint24 nonce,Leg[] legs"),
  Leg: fields("uint16 slot,uint8 side,uint32 wh,int32 limitMicros"),
};
const CANCELLATION = { Cancellation: fields("uint24 day,uint8 gate,uint32 order") };
const OUTCOME = {
  Outcome: fields("uint24 day,uint8 gate,uint32 revision,bytes32 seed,uint32 order,bytes fills"),
};
const CLEARING = {
  Clearing: fields(
    "uint24 day,uint8 gate,uint32 revision,bytes32 seed,int32[] pricesMicros,uint32[] gridLoadWh,bytes32[] pageHashes,bytes32 evidenceHash",
  ),
};
const ATTESTATION = {
  Attestation: fields(
    "uint32 member,uint24 day,uint32 revision,uint40 importWh,uint40 exportWh,uint16 missingSlots,int64 ceilingMicros,bytes32 commitment",
  ),
};
const SETTLEMENT = {
  Settlement: fields(
    "uint24 day,uint32 revision,int128 supplierMicros,int128 feeMicros,bytes32 evidenceHash,bytes32[] pageHashes,int128[] pageTotalsMicros",
  ),
};

const CONNECTION = { Connection: fields("uint24 member,bytes32 nonce") };

function domainOf<Contract extends "address" | "registry" | "exchange" | "ledger">(
  addresses: Pick<Addresses, "chainId" | Contract>,
  contract: Contract,
): TypedDataDomain {
  return {
    name: "Commonwatt",
    version: "1",
    chainId: addresses.chainId,
    verifyingContract: addresses[contract],
  };
}

function exchangeMessage(
  addresses: Addresses,
  types: TypedMessage["types"],
  value: BookId,
): TypedMessage {
  return {
    domain: domainOf(addresses, "exchange"),
    types,
    value: { ...value, gate: gateNumber(value.gate) },
  };
}

export function connectionMessage(
  addresses: Pick<Addresses, "chainId" | "address">,
  value: { member: MemberNumber; nonce: string },
): TypedMessage {
  return { domain: domainOf(addresses, "address"), types: CONNECTION, value };
}

export function applicationMessage(
  addresses: Addresses,
  wallet: string,
  mandate: Mandate,
): TypedMessage {
  const { orchestrator, meterKey, limits } = mandate;
  const value = { wallet, orchestrator, meterKey, ...limits };
  return { domain: domainOf(addresses, "registry"), types: APPLICATION, value };
}

export function orderMessage(addresses: Addresses, order: UnsignedOrder): TypedMessage {
  const legs = order.legs.map((leg) => ({ ...leg, side: SIDES.indexOf(leg.side) }));
  const value = { ...order, legs };
  return exchangeMessage(addresses, ORDER, value);
}

export function cancellationMessage(
  addresses: Addresses,
  order: BookId & { order: number },
): TypedMessage {
  return exchangeMessage(addresses, CANCELLATION, order);
}

export function outcomeMessage(addresses: Addresses, outcome: PackedOutcome): TypedMessage {
  return exchangeMessage(addresses, OUTCOME, outcome);
}

export function withPrices(
  header: ClearingHeader,
): Omit<ClearingHeader, "pricesMicros"> & { pricesMicros: number[] } {
  return { ...header, pricesMicros: header.pricesMicros.map((price) => price ?? NO_PRICE) };
}

export function clearingMessage(addresses: Addresses, header: ClearingHeader): TypedMessage {
  return exchangeMessage(addresses, CLEARING, withPrices(header));
}

export function attestationMessage(
  addresses: Addresses,
  { day, revision }: { day: Day; revision: number },
  attested: Attested,
): TypedMessage {
  const value = { ...attested, day, revision };
  return { domain: domainOf(addresses, "ledger"), types: ATTESTATION, value };
}

export function settlementMessage(addresses: Addresses, header: SettlementHeader): TypedMessage {
  return { domain: domainOf(addresses, "ledger"), types: SETTLEMENT, value: { ...header } };
}

const hashers = new Map<TypedMessage["types"], (value: TypedMessage["value"]) => string>();
const separators = new Map<string, string>();

/** What a key signs. The same as `TypedDataEncoder.hash`, but it builds each encoder only once. */
export function digestOf({ domain, types, value }: TypedMessage): string {
  const place = `${domain.chainId} ${domain.verifyingContract}`;
  if (!separators.has(place)) separators.set(place, TypedDataEncoder.hashDomain(domain));
  if (!hashers.has(types)) hashers.set(types, hasherOf(types));
  return keccak256(concat(["0x1901", separators.get(place)!, hashers.get(types)!(value)]));
}

function hasherOf(types: TypedMessage["types"]): (value: object) => string {
  const encoder = TypedDataEncoder.from(types);
  if (types !== ORDER) return (value) => encoder.hash(value);
  const hash = orderHasher(encoder.encodeType("Order"), encoder.encodeType("Leg"));
  return (value) => hash(value as TypedOrder);
}
