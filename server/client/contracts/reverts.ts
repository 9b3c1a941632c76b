import { Interface } from "ethers";
import type { Result } from "ethers";
import { formatDay, formatInstant } from "../../core/calendar.ts";
import type { RefusalFacts } from "../../core/errors.ts";
import { formatMoney } from "../../core/units.ts";
import { Reverted } from "../../network/call.ts";
import {
  Commonwatt__factory,
  Exchange__factory,
  Ledger__factory,
  Registry__factory,
  TestToken__factory,
} from "./bindings.ts";

const ERRORS = new Interface(
  [
    Commonwatt__factory,
    Registry__factory,
    Exchange__factory,
    Ledger__factory,
    TestToken__factory,
  ].flatMap(({ abi }) => [...abi].filter((fragment) => fragment.type === "error")),
);

const date = (day: bigint): string => formatDay(Number(day));
const money = (micros: bigint): string => formatMoney(micros, 2);
const time = (seconds: bigint): string => formatInstant(Number(seconds));

/** The errors that members and operators can run into. The rest show as the contracts name them. */
const PLAIN_WORDS: Record<string, (args: Result) => string> = {
  AlreadyMember: () => "this wallet is a member already",
  AlreadyOrdered: () => "the orchestrator has already ordered at this gate",
  AlreadySettled: ([day]) => `${date(day)} is settled already`,
  ApplicationNotSigned: () => "the wallet did not sign this application",
  BeyondCapacity: ([member]) => `member ${member}'s readings are above their capacity`,
  BeyondLimits: ([, slot]) => `slot ${slot} is beyond the limits set for the orchestrator`,
  CeilingBeyondBound: () => "their ceiling is more than their capacity can cost in a day",
  CeilingNotSigned: () => "their meter key on the chain is not the one that signed",
  CreditBeyondBound: () => "their credit is more than their capacity can earn in a day",
  DayNotOver: ([day]) => `${date(day)} has not ended yet`,
  DisputeWindowClosed: () => "the dispute window has closed",
  ERC20InsufficientAllowance: () => "the wallet has not approved that many tokens",
  ERC20InsufficientBalance: () => "the wallet does not hold that many tokens",
  FeeAboveCap: ([cap]) => `a fee may not exceed ${formatMoney(cap)} per kWh in this community`,
  GateClosed: ([at]) => `trading for that day closed at ${time(at)}`,
  InsufficientFunds: ([available]) =>
    `only ${money(available > 0n ? available : 0n)} can be taken out`,
  MalformedOrder: () => "an order needs some energy in each slot, and slots within the day",
  MalformedTariff: ([day]) => `the tariff's slots do not make up ${date(day)}`,
  MemberNotActive: () => "only an active member can trade",
  NoMarket: ([day]) => `there is no market on ${date(day)}`,
  HandOverNotSigned: () => "the hand-over lacks the signature of one of its two wallets",
  NoRecovery: () => "no new wallet is proposed for this member",
  NoTariff: ([day]) => `no tariff has been published for ${date(day)}`,
  NotAMember: () => "this wallet is not a member",
  NotSigned: () => "the signature is not this member's",
  NotTheNamedKey: () => "the member has named another meter key since",
  NotYourOrder: () => "that order is cancelled already, or is another member's",
  OrderNotCovered: ([, needed, available]) =>
    `open orders would need ${money(needed)}, but funds and credit come to ${money(available)}`,
  OwnableUnauthorizedAccount: () => "only the operator can do that",
  PriceAboveCap: ([cap]) => `a price may not exceed ${formatMoney(cap)} per kWh in this community`,
  QuorumNotMet: ([signed, needed]) => `${signed} orchestrators signed, and ${needed} must`,
  QuorumOutOfRange: ([min, max]) => `the quorum must be between ${min} and ${max}`,
  RecoveryNotDue: () => "the old wallet can still refuse",
  TariffFrozen: ([day]) => `the tariff of ${date(day)} is final, since trading on it has closed`,
  TooEarly: ([at]) => `that has to wait until ${time(at)}`,
  TooLate: ([at]) => `that had to be done by ${time(at)}`,
  Unauthorized: () => "this wallet is not allowed to do that",
  WithdrawalLapsed: () => "this notice has lapsed: give notice again",
  WithdrawalNotDue: ([at]) =>
    at === 0n ? "no withdrawal has been requested" : `the notice period runs until ${time(at)}`,
  WrongMoney: () => "that does not fit this community's kind of money",
  WrongNonce: () => "this order was placed already, or another one came first",
};

const atTime = ([at]: Result): RefusalFacts => (at > 0n ? { at: Number(at) } : {});
const onDay = ([day]: Result): RefusalFacts => ({ day: date(day) });

const FACTS: Record<string, (args: Result) => RefusalFacts> = {
  FeeAboveCap: ([cap]) => ({ amount: formatMoney(cap) }),
  GateClosed: atTime,
  InsufficientFunds: ([available]) => ({ available: formatMoney(available > 0n ? available : 0n) }),
  NoMarket: onDay,
  NoTariff: onDay,
  OrderNotCovered: ([, needed, available]) => ({
    amount: formatMoney(needed),
    available: formatMoney(available),
  }),
  PriceAboveCap: ([cap]) => ({ amount: formatMoney(cap) }),
  TariffFrozen: onDay,
  TooEarly: atTime,
  TooLate: atTime,
  WithdrawalNotDue: atTime,
};

/** Nodes and wallets nest a revert's data in different ways. */
function revertData(error: unknown, depth = 0): string | undefined {
  if (typeof error === "string") return /^(?:Reverted )?(0x[0-9a-f]{8,})$/i.exec(error)?.[1];
  if (typeof error !== "object" || error === null || depth > 4) return undefined;
  return ["data", "error", "originalError", "info", "cause"]
    .map((key) => revertData((error as Record<string, unknown>)[key], depth + 1))
    .find((data) => data !== undefined);
}

/** The contract error inside whatever a node or wallet threw, if there is one. */
export function asReverted(error: unknown): Reverted | undefined {
  if (error instanceof Reverted) return error;
  const data = revertData(error);
  const parsed = data ? ERRORS.parseError(data) : null;
  if (!parsed) return undefined;
  const words = PLAIN_WORDS[parsed.name]?.(parsed.args);
  return new Reverted(
    parsed.name,
    words ?? `the contract refused with ${parsed.name}(${parsed.args.join(", ")})`,
    FACTS[parsed.name]?.(parsed.args),
    parsed.fragment.inputs[0]?.name === "member" ? Number(parsed.args[0]) : undefined,
  );
}
