// Everything that anyone signs, as EIP-712 messages bound to one chain and one contract.
import { concat, keccak256, TypedDataEncoder } from "ethers";
import type { TypedDataDomain, TypedDataField } from "ethers";
import { SIDES } from "../../mechanisms/markets/market.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Addresses } from "../addresses.ts";
import type { Decision, HandOver } from "../decisions.ts";
import type { Mandate } from "../events.ts";
import { gateNumber } from "../gates.ts";
import type { BookId } from "../gates.ts";
import type { Attested, Revision, SettlementHeader } from "../lines.ts";
import type { ClearingHeader, Outcome, UnsignedOrder } from "../orders.ts";
import { orderHasher } from "./order-hash.ts";
import type { TypedOrder } from "./order-hash.ts";
import { tariffHash } from "./tariffs.ts";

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

/** In version 1, a result does not name the one that it replaces. */
function resultTypes(name: string, list: string): (addresses: Addresses) => TypedMessage["types"] {
  const current = { [name]: fields(list) };
  const first = { [name]: fields(list).filter((field) => field.name !== "replaces") };
  return ({ version }) => (version === 1 ? first : current);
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
const CLEARING = resultTypes(
  "Clearing",
  "uint24 day,uint8 gate,uint32 revision,uint32 replaces,bytes32 seed,int32[] pricesMicros,uint32[] gridLoadWh,bytes32[] pageHashes,bytes32 evidenceHash",
);
const ATTESTATION = resultTypes(
  "Attestation",
  "uint32 member,uint24 day,uint32 revision,uint32 replaces,uint40 importWh,uint40 exportWh,uint16 missingSlots,int64 ceilingMicros,bytes32 commitment",
);
const SETTLEMENT = resultTypes(
  "Settlement",
  "uint24 day,uint32 revision,uint32 replaces,int128 supplierMicros,int128 feeMicros,bytes32 evidenceHash,bytes32[] pageHashes,int128[] pageTotalsMicros",
);
const TARIFF_CORRECTION = {
  TariffCorrection: fields("uint24 day,uint32 replaces,bytes32 tariffHash"),
};
const RECOVERY = { Recovery: fields("uint24 member,address wallet,uint32 attempt") };
const HAND_OVER = { HandOver: fields("uint24 member,address wallet,uint32 nonce") };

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
  return exchangeMessage(addresses, CLEARING(addresses), withPrices(header));
}

export function attestationMessage(
  addresses: Addresses,
  { day, revision, replaces }: Revision,
  attested: Attested,
): TypedMessage {
  const value = { ...attested, day, revision, replaces };
  return { domain: domainOf(addresses, "ledger"), types: ATTESTATION(addresses), value };
}

export function settlementMessage(addresses: Addresses, header: SettlementHeader): TypedMessage {
  return {
    domain: domainOf(addresses, "ledger"),
    types: SETTLEMENT(addresses),
    value: { ...header },
  };
}

export function handOverMessage(addresses: Addresses, handOver: HandOver): TypedMessage {
  return { domain: domainOf(addresses, "registry"), types: HAND_OVER, value: { ...handOver } };
}

export function decisionMessage(addresses: Addresses, decision: Decision): TypedMessage {
  const domain = domainOf(addresses, "registry");
  if (decision.kind === "wallet") return { domain, types: RECOVERY, value: { ...decision } };
  const { tariff, replaces } = decision;
  const value = { day: tariff.day, replaces, tariffHash: tariffHash(decision) };
  return { domain, types: TARIFF_CORRECTION, value };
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
