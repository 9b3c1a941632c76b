// Members keep their own suppliers: the community bills only the energy that its key shares.
import { formatDay } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import type { Member } from "../../core/community.ts";
import { CommonwattError, InputError } from "../../core/errors.ts";
import { compactPrices, flowsOf, netOf } from "../../core/own-supply.ts";
import type { Flow, Flows, SlotPrices, SupplierPrices } from "../../core/own-supply.ts";
import { sum } from "../../core/units.ts";
import type { Wh } from "../../core/units.ts";
import { ceilingOf } from "../../mechanisms/own-supply/ceiling.ts";
import { KEYS } from "../../mechanisms/own-supply/keys.ts";
import type { OwnDay } from "../../mechanisms/own-supply/pool.ts";
import type { OwnTerms } from "../../mechanisms/own-supply/terms.ts";
import type { StatedDay } from "../readings.ts";
import type { DayModel, DayTerms } from "./model.ts";

/** The rules use only operations that IEEE 754 fixes. This is the unit that equal members may swap. */
const TOLERANCE_MICROS = 1n;

type PublicTerms = Pick<DayTerms, "tariff" | "rules">;

export function ownSupplyModel(published: PublicTerms): DayModel {
  const terms = ownTermsOf(published);
  return {
    state: (member, day) => stateDay(published, member, day),
    fits: (readings) => fits(readings, terms),
    totals: ({ own }) => ({ ...ownTotals(own!), ceilingMicros: ceilingOf(terms, own!) }),
    bill: async (readings, biller) =>
      biller.billOwnDay(
        terms,
        readings.map(({ own }) => own!),
      ),
    toleranceMicros: () => TOLERANCE_MICROS,
    objection({ own }, member, day) {
      if (!own) return "its release cannot bill with `supply: own`, and needs an upgrade";
      const prices = pricesOf(published, member, day, own.flows);
      return objection(terms, own, { ...stateDay(published, member, day).own, prices });
    },
  };
}

export function ownTermsOf({ tariff, rules }: PublicTerms): OwnTerms {
  const { allocation, networkMicros, prices } = rules.own!;
  if (![networkMicros, prices?.buyMicros, prices?.sellMicros].every(fills(tariff.slots))) {
    throw new CommonwattError("the prices in the day's rules are not for the tariff's slots");
  }
  return {
    allocation,
    prices,
    sharing: rules.sharing,
    slots: tariff.slots,
    feeMicros: tariff.sharingFeeMicros,
    referenceMicros: Math.max(...tariff.importMicros),
  };
}

/** The chain counts a slot with a provisional value as missing: either way, a correction is to come. */
export function ownTotals({ flows }: OwnDay): { importWh: Wh; exportWh: Wh; missingSlots: number } {
  const total = ({ meteredWh }: Flow): Wh => sum(meteredWh.map((wh) => wh ?? 0));
  const provisional = new Set(flows.provisional);
  return {
    importWh: total(flows.import),
    exportWh: total(flows.export),
    missingSlots: netOf(flows).filter((net, slot) => net === null || provisional.has(slot)).length,
  };
}

/** States only what the day's rules use, so that nothing else can call for a correction. */
function stateDay(
  published: PublicTerms,
  member: Member,
  day: Day,
): Required<Pick<StatedDay, "netWh" | "own">> {
  const { allocation } = published.rules.own!;
  const metered = flowsOf(member.readingsOn(day));
  const stated = ({ meteredWh, eligibleWh, reportedWh }: Flow): Flow => {
    if (allocation !== "reported") return { meteredWh, eligibleWh };
    if (reportedWh || !meteredWh.some(Boolean)) return { meteredWh, eligibleWh, reportedWh };
    throw new InputError(
      `${formatDay(day)} is billed as the grid operator reports it, and no report gives ${member.id}'s shared energy. That takes \`points\` and \`reports\` in the community file, and a meter key that the operator holds`,
    );
  };
  const flows = {
    import: stated(metered.import),
    export: stated(metered.export),
    provisional: metered.provisional?.length ? metered.provisional : undefined,
  };
  const prices = pricesOf(published, member, day, flows);
  const share = KEYS[allocation].usesShares ? (member.share ?? 0) : undefined;
  return { netWh: netOf(flows), own: { flows, prices, share } };
}

/** A member's own price series need not reach a day on which they metered nothing. */
function pricesOf(
  { tariff, rules }: PublicTerms,
  member: Member,
  day: Day,
  flows: Flows,
): SupplierPrices {
  const hasEnergy = [flows.import, flows.export].some(({ meteredWh }) => meteredWh.some(Boolean));
  return {
    importMicros: compactPrices(tariff.importMicros),
    exportMicros: compactPrices(tariff.exportMicros),
    networkMicros: rules.own!.networkMicros,
    ...(hasEnergy && member.pricesOn?.(day)),
  };
}

function fills(slots: number): (values: SlotPrices | Flow["meteredWh"] | undefined) => boolean {
  return (values) => typeof values !== "object" || values.length === slots;
}

function fits({ netWh, own }: StatedDay, { slots }: OwnTerms): boolean {
  if (!own) return false;
  const { flows, prices } = own;
  const lists = [flows.import, flows.export].flatMap((flow) => [
    flow.meteredWh,
    flow.eligibleWh,
    flow.reportedWh,
  ]);
  return (
    [netWh, ...lists, prices.importMicros, prices.exportMicros, prices.networkMicros].every(
      fills(slots),
    ) &&
    (flows.provisional ?? []).every((slot) => slot < slots) &&
    netOf(flows).every((net, slot) => net === netWh[slot])
  );
}

/** A member could gain at the others' cost by stating another share, tariff or allocation. */
function objection(
  { allocation, prices }: OwnTerms,
  stated: OwnDay,
  listed: OwnDay,
): string | undefined {
  const differs = (pick: (day: OwnDay) => unknown): boolean =>
    JSON.stringify(pick(stated)) !== JSON.stringify(pick(listed));
  if (differs(({ share }) => share)) return "its `share` is not the one in the community file";
  const reported = ({ flows }: OwnDay): unknown =>
    [flows.import, flows.export].map(({ reportedWh }) =>
      reportedWh?.some(Boolean) ? reportedWh : null,
    );
  if (differs(reported)) return "its shared energy is not what the operator's reports say";
  const tariffMatters = !prices || allocation === "merit-order";
  const tariff = ({ prices: own }: OwnDay): unknown => [
    own.importMicros,
    own.exportMicros,
    own.networkMicros,
  ];
  return tariffMatters && differs(tariff)
    ? "its `tariff` is not the one in the community file"
    : undefined;
}
