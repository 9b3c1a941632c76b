import type { ZodType } from "zod";
import type { Battery, Location, TradingLimits } from "../../core/community.ts";
import type { DayTariff } from "../../core/tariff.ts";
import type { PriceMicros, Wh } from "../../core/units.ts";

/** A member's number on the chain, from 1. */
export type MemberNumber = number;

/** A `cut` is an offer of energy that the member frees by using less. */
export const SIDES = ["bid", "offer", "cut"] as const;
export type Side = (typeof SIDES)[number];

/** One slot of an order. A bid's limit includes the trade fee. */
export interface Leg {
  slot: number;
  side: Side;
  wh: Wh;
  limitMicros: PriceMicros;
}

export interface Order {
  /** Its position in the book, from 0. Cancelled orders leave gaps. */
  id: number;
  member: MemberNumber;
  /** At most one per slot, in slot order. */
  legs: readonly Leg[];
}

export interface Trade {
  slot: number;
  /** The ids of the two orders. */
  offer: number;
  bid: number;
  wh: Wh;
  priceMicros: PriceMicros;
}

/** The orders for one day and gate, once it has closed. A member may have several. */
export interface Book {
  tariff: DayTariff;
  orders: readonly Order[];
  /** 32 bytes in hex, fixed on the chain after the orders were. */
  seed: string;
}

/** What a market may know of a member beyond their orders. */
export interface Participant {
  member: MemberNumber;
  location?: Location;
  isGrid?: boolean;
}

/** The inputs of a clearing that stay off the chain, in its evidence file. Plain JSON. */
export interface Circumstances<Plan = unknown> {
  participants: readonly Participant[];
  /** Sellers whose orchestrator did not answer, in a market where sellers sign. */
  absent: readonly MemberNumber[];
  /** Whether the orders of members who are no longer active are left out, where they still stand. */
  withoutInactive?: true | undefined;
  /** What the negotiation agreed, in a market that has one. */
  plan?: Plan;
}

export interface Clearing {
  trades: Trade[];
  /** The exchange price in each slot, null where nothing was traded. */
  pricesMicros: (PriceMicros | null)[];
  /** The planned grid load in each slot, on a tariff with a slope. Otherwise empty. */
  gridLoadWh: Wh[];
}

/** What a member's orchestrator knows before a gate. It never leaves the device. */
export interface Outlook<Preferences = unknown> {
  tariff: DayTariff;
  /** The time on the wall as each slot starts, in minutes after midnight. */
  clockMinutes: readonly number[];
  /** Forecast net energy per slot, less what was traded at an earlier gate. */
  netWh: readonly Wh[];
  /** Forecast generation, where the meter gives it apart from load. */
  generationWh?: readonly Wh[];
  /** Present only if the battery will follow the market's plan. */
  battery?: Battery;
  /** Present if the battery is controlled, with the planned draws that `netWh` includes. */
  controlled?: { battery: Battery; planWh: readonly Wh[] } | undefined;
  limits: TradingLimits;
  preferences: Preferences;
}

/** The member's side of a negotiation. Questions and answers are plain JSON, and are checked. */
export interface Negotiator {
  answer(question: unknown): unknown;
  /** The order for the member's part of the plan. Throws if that part is not their best choice. */
  accept(part: unknown): Leg[];
  /** The grid load that a part plans for each slot. Empty without a slope. */
  gridLoadOf(part: unknown): Wh[];
}

export interface NegotiationTable<Settings> {
  tariff: DayTariff;
  settings: Settings;
  /** Those who have an orchestrator to ask, and those who placed the standing orders. */
  participants: readonly Participant[];
  negotiators: readonly MemberNumber[];
  /** Limit orders already in the book. */
  standing: readonly Order[];
  /** Rejects if the member's orchestrator does not answer. */
  ask(member: MemberNumber, question: unknown): Promise<unknown>;
}

export type NegotiationResult<Plan> = { rounds: number; leftOut: MemberNumber[] } & (
  | { agreed: true; plan: Plan; parts: Map<MemberNumber, unknown> }
  | { agreed: false; reason: string }
);

/** Rounds of talk before the gate, from which the members' orders follow. */
interface Negotiation<Settings, Preferences, Plan> {
  plan: ZodType<Plan>;
  join(outlook: Outlook<Preferences>, settings: Settings): Negotiator;
  runPriceRounds(table: NegotiationTable<Settings>): Promise<NegotiationResult<Plan>>;
}

/** A way to turn orders into trades. It knows nothing of chains, files or HTTP. */
export interface Market<Settings = unknown, Preferences = unknown, Plan = unknown> {
  /** Public, and published with each day's tariff. */
  settings: ZodType<Settings>;
  /** Private to a member. */
  preferences: ZodType<Preferences>;
  /** What the operator should know where the community file leaves out what this market rests on. */
  warnings?(
    settings: Settings,
    members: readonly { location?: Location; preferences: Preferences }[],
  ): string[];
  /** Whether the chain needs each seller's signature on their sales. */
  sellersSign: boolean;
  /** How an orchestrator arrives at its order: alone, or through a negotiation. */
  ordering:
    | { alone(outlook: Outlook<Preferences>, settings: Settings): Leg[] }
    | Negotiation<Settings, Preferences, Plan>;
  /** Gives the same integers on every JavaScript engine, so that anyone can replay it. */
  clear(book: Book, settings: Settings, circumstances: Circumstances<Plan>): Clearing;
}
