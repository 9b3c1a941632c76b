// One supplier for everyone: the community bills all that a member metered beyond their trades.
import { plainBill } from "../../core/tariff.ts";
import type { NetReadings } from "../../core/tariff.ts";
import { billToleranceMicros } from "../../mechanisms/sharing/bill-day.ts";
import type { DayModel, DayTerms } from "./model.ts";
import { netOfTrades, totalsOf } from "../readings.ts";
import type { MemberReadings } from "../readings.ts";

export function sharedSupplyModel({ tariff, rules, positions }: DayTerms): DayModel {
  const restOf = ({ member, netWh }: MemberReadings): NetReadings =>
    netOfTrades(netWh, positions.get(member));
  return {
    state: (member, day) => ({ netWh: member.readingsOn(day).netWh }),
    fits: ({ netWh, own }) => netWh.length === tariff.slots && !own,
    totals: (readings) => ({
      ...totalsOf(readings.netWh),
      ceilingMicros: plainBill(tariff, restOf(readings)),
    }),
    bill: async (readings, biller) => biller.billDay(rules.sharing, tariff, readings.map(restOf)),
    toleranceMicros: (readings) => billToleranceMicros(tariff, readings.map(restOf)),
  };
}
