import type { Calendar, Day } from "./calendar.ts";
import { InputError } from "./errors.ts";
import type { Place } from "./errors.ts";
import type { GridReports, MemberPoint } from "./points.ts";
import type { Flows, OwnSupply, SupplierPrices } from "./own-supply.ts";
import type { Invoicing, MoneyKind } from "./invoicing.ts";
import type { Control, ControlledDay, DeferrableLoad } from "./control.ts";
import type { DayTariff, NetReadings } from "./tariff.ts";
import type { Micros, PriceMicros, Wh } from "./units.ts";

/** Metres on a local plane. */
export interface Location {
  x: number;
  y: number;
}

export interface Battery {
  capacityKwh: number;
  powerKw: number;
  chargeEfficiency: number;
  dischargeEfficiency: number;
  /** The owner's reserve: it is never discharged below this. */
  reserveKwh?: number | undefined;
  /** The cost of wear, for each kWh that it delivers. */
  wearPerKwh?: number | undefined;
}

/** What a member's controller steers. */
export type Equipment = Pick<Member, "battery" | "deferrable">;

/** What a member lets their orchestrator order, per slot and gate. */
export interface TradingLimits {
  maxSlotWh: Wh;
  maxBidMicros: PriceMicros;
  minOfferMicros: PriceMicros;
}

/** A member's readings for one day, one entry per slot. */
export interface DayReadings {
  netWh: NetReadings;
  /** How many of the readings the utility marked as estimated. */
  estimatedSlots: number;
  /** Where the meter file gives generation apart from load. */
  generationWh?: NetReadings;
  /** What the member's controller did. `netWh` already shows its effect. */
  control?: ControlledDay;
  /** Where the files say more than `netWh` does. Read it with `flowsOf`. */
  flows?: Flows;
}

/** A day's weather or its forecast, one entry per slot. */
export interface DayWeather {
  temperatureC?: readonly (number | null)[];
  irradianceWm2?: readonly (number | null)[];
}

export interface Member {
  /** Stays off the chain, as does the name. */
  id: string;
  name?: string;
  /** The member's own wallet. Without one, a local network gives them a development wallet. */
  address?: string;
  /** The key of the member's own device, for a member whose wallet the operator holds. */
  orchestrator?: string;
  location?: Location;
  battery?: Battery;
  deferrable?: readonly DeferrableLoad[];
  /** Marks the account through which the grid itself buys, in markets that have such a stage. */
  isGrid?: boolean;
  /** First and last day of membership, inclusive. */
  joined?: Day;
  left?: Day;
  limits: TradingLimits;
  creditLimitMicros: Micros;
  /** Where the file sets it. `capacityKwOf` gives the default. */
  capacityKw?: number;
  /** Their device signs nothing for a day with a price above this. */
  highestPriceMicros?: PriceMicros;
  /** Private settings by market name, each checked against that market's `preferences`. */
  preferences: Readonly<Record<string, unknown>>;
  /** The member's meter files, as absolute paths. */
  meterFiles: readonly string[];
  /** How each of them is read, as the community file has it. */
  meterSettings?: readonly object[];
  /** The meter numbers that their files and uploads state, if any does. */
  meterIds?: readonly string[];
  /** Their metering points in the grid operator's reports, within their membership. */
  points?: readonly MemberPoint[];
  /** Their fraction of the generation, under the keys `static` and `rounds`. */
  share?: number;
  /** Their own supplier's prices. Where one is not given, the published tariff's applies. */
  pricesOn?(day: Day): Partial<SupplierPrices>;
  /** The price series behind those, as absolute paths. */
  priceFiles?: readonly string[];
  /** All null on a day that the files do not cover. */
  readingsOn(day: Day): DayReadings;
}

export const GATES = ["day-ahead", "week-ahead"] as const;
export type Gate = (typeof GATES)[number];

/** A community file with its meter files and prices, read and checked. */
export interface Community {
  file: string;
  name: string;
  currency: string;
  calendar: Calendar;
  sharing: string;
  /** Given where members keep their own suppliers. */
  ownSupply?: OwnSupply | undefined;
  /** Given where the file lists reports. */
  reports?: GridReports | undefined;
  /** Where the file says that its tariff is only assumed, if it does. */
  assumedTariff?: Place | undefined;
  /** A market's name, or `none`. */
  market: string;
  /** Public settings by market name, as written, each checked against that market's `settings`. */
  marketSettings: Readonly<Record<string, unknown>>;
  /** Whether batteries and loads are coordinated, and billed for it. Not by default. */
  control?: Control;
  /** The most that control lets the community draw. */
  importLimitKw?: number | undefined;
  /** The gates at which orchestrators order. */
  gates: readonly Gate[];
  /** How many orchestrators must sign a result. */
  quorum: number;
  withdrawalNoticeHours: number;
  /** Where the file sets them. `highestPriceOf` and the deployment give the defaults. */
  highestPriceMicros?: PriceMicros | undefined;
  disputeWindowHours?: number | undefined;
  /** The first day of a new deployment. Earlier days stay with the one before it. */
  movesOn?: Day | undefined;
  /** The default rate. `invoicing` has each member's. */
  vat: { percent: number; onCredits: boolean };
  /** What a new deployment settles in. */
  money: MoneyKind;
  invoicing: Invoicing;
  /** Wallets that may read evidence through the service. */
  auditors: readonly string[];
  members: readonly Member[];
  /** The first and last day with any reading. Undefined while there is none. */
  period: { first: Day; last: Day } | undefined;
  /** Throws an `InputError` where a price series does not cover the day. */
  tariffOn(day: Day): DayTariff;
  weatherOn(day: Day): DayWeather | undefined;
  /** Doubts about the input that do not stop a run. */
  warnings: readonly string[];
}

export function isMemberOn(member: Pick<Member, "joined" | "left">, day: Day): boolean {
  return day >= (member.joined ?? day) && day <= (member.left ?? day);
}

/** All that a member brings to a day's bills, for telling whether any of it has changed. */
export function inputsOn(member: Member, day: Day): unknown {
  const readings = member.readingsOn(day);
  try {
    return [readings, member.share, member.pricesOn?.(day)];
  } catch (error) {
    if (error instanceof InputError) return [readings, member.share];
    throw error;
  }
}

/** The member, with what their controller recorded beside what their meter read. */
export function withControl(
  member: Member,
  recordOn: (day: Day) => ControlledDay | undefined,
): Member {
  return {
    ...member,
    readingsOn(day): DayReadings {
      const [readings, control] = [member.readingsOn(day), recordOn(day)];
      return control ? { ...readings, control } : readings;
    },
  };
}
