import type { Day } from "../../core/calendar.ts";
import type { Member } from "../../core/community.ts";
import type { DayTariff } from "../../core/tariff.ts";
import type { Micros } from "../../core/units.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import type { Position } from "../../mechanisms/markets/trades.ts";
import type { billOwnDay } from "../../mechanisms/own-supply/bill-own-day.ts";
import type { billDay, DayBills } from "../../mechanisms/sharing/bill-day.ts";
import type { Attested } from "../lines.ts";
import type { MemberReadings, StatedDay } from "../readings.ts";
import type { Rules } from "../rules.ts";

/** All that is public about a day, and that its bills depend on. */
export interface DayTerms {
  tariff: DayTariff;
  rules: Rules;
  positions: ReadonlyMap<MemberNumber, Position>;
}

/** The costly part of billing, which Node spreads over its cores. */
export interface Biller {
  billDay(...day: Parameters<typeof billDay>): DayBills | Promise<DayBills>;
  billOwnDay(...day: Parameters<typeof billOwnDay>): DayBills | Promise<DayBills>;
}

/** One way to allocate and price a day. */
export interface DayModel {
  /** What a member's meter key states of their day. Throws if their files cannot tell. */
  state(member: Member, day: Day): StatedDay;
  /** Whether this is one whole day, with all that the rules need and nothing else. */
  fits(readings: StatedDay): boolean;
  /** Why the oracle does not take these readings from a member's own device, if it does not. */
  objection?(readings: StatedDay, listed: Member, day: Day): string | undefined;
  /** The totals and ceiling that follow from one member's readings alone. */
  totals(readings: MemberReadings): Omit<Attested, "member" | "commitment">;
  /** In the order of the readings. */
  bill(readings: readonly MemberReadings[], biller: Biller): Promise<DayBills>;
  /** How far a checker lets one bill differ from its own. */
  toleranceMicros(readings: readonly MemberReadings[]): Micros;
}
