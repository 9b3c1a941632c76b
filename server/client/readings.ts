// From a member's interval readings to what the chain sees of them.
import { id as hashText } from "ethers";
import { z } from "zod";
import type { Attested } from "./lines.ts";
import { plainBill } from "../core/tariff.ts";
import type { DayTariff, NetReadings } from "../core/tariff.ts";
import { MAX_SLOT_WH, sum } from "../core/units.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Position } from "../mechanisms/markets/trades.ts";

const MAX_SLOTS = 300;

export const saltedReadingsSchema = z.strictObject({
  member: z.int().positive(),
  salt: z.string().regex(/^0x[0-9a-f]{64}$/),
  netWh: z.array(z.int().min(-MAX_SLOT_WH).max(MAX_SLOT_WH).nullable()).max(MAX_SLOTS),
});

/** One member's day. Without the salt, readings could be guessed from their commitment. */
export interface SaltedReadings {
  member: MemberNumber;
  salt: string;
  netWh: NetReadings;
}

function commitmentOf({ salt, netWh }: SaltedReadings): string {
  return hashText(JSON.stringify([salt, netWh]));
}

/** What a member metered beyond or short of their trades. This is what the sharing rule bills. */
export function netOfTrades(netWh: NetReadings, position: Position | undefined): NetReadings {
  if (!position) return netWh;
  return netWh.map((net, slot) => (net === null ? null : net - position.netWh[slot]!));
}

export function totalsOf(
  netWh: NetReadings,
): Pick<Attested, "importWh" | "exportWh" | "missingSlots"> {
  const known = netWh.filter((net) => net !== null);
  return {
    importWh: sum(known.map((net) => Math.max(net, 0))),
    exportWh: sum(known.map((net) => Math.max(-net, 0))),
    missingSlots: netWh.length - known.length,
  };
}

/** What a meter key should sign for these readings, given the day's tariff and the member's trades. */
export function attestedFor(
  readings: SaltedReadings,
  tariff: DayTariff,
  position: Position | undefined,
): Attested {
  return {
    member: readings.member,
    ...totalsOf(readings.netWh),
    ceilingMicros: plainBill(tariff, netOfTrades(readings.netWh, position)),
    commitment: commitmentOf(readings),
  };
}
