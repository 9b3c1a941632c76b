import { formatMoney, sumMoney } from "../../core/units.ts";
import type { Micros, Wh } from "../../core/units.ts";
import { fairnessIndex } from "../../mechanisms/sharing/fairness.ts";
import type { Tally } from "./tally.ts";

/** A smaller loss would show as 0.00. */
export const LEAST_LOSS_MICROS = 5000n;

/** A saving is the plain tariff on the metered readings, less the bill. */
interface Amounts {
  gridOnly: string;
  bill: string;
  saving: string;
}

export interface Figures {
  total: Amounts;
  members: ({ id: string } & Amounts)[];
  /** Who pays more than on the plain tariff, and by how much, the largest loss first. */
  worseOff: { id: string; by: string }[];
  /** Against Shapley bills for the same readings. Null where the total is near zero. */
  fairnessIndex: number | null;
  peakImportW: number;
  /** The share of the energy used that was not bought from the supplier. Null with no use. */
  selfSufficiency: number | null;
  tradedWh: Wh;
}

export interface Heading {
  kind: "sharing" | "market" | "batteries";
  name: string;
  summary: string;
  /** Whether orders or battery action were made up, on top of the readings. */
  simulated: boolean;
  /** Whether it knows readings before they are made, as nothing real can. */
  hindsight: boolean;
}

export type FilledRow = Heading & { applies: true; notes: string[] } & Figures;
export type Row = FilledRow | (Heading & { applies: false; reason: string });

/** The JSON of `compare`. Money has six places, and is positive when the member pays. */
export interface Comparison {
  version: 1;
  /** What to do, in one sentence. */
  recommendation: string;
  name: string;
  currency: string;
  days: number;
  from: string;
  to: string;
  /** The rule that bills the market and battery rows. */
  sharing: string;
  /** How many readings are missing, and so left out of every row. */
  missing: number;
  rows: Row[];
}

function amountsOf(gridOnly: Micros, bill: Micros): Amounts {
  return {
    gridOnly: formatMoney(gridOnly),
    bill: formatMoney(bill),
    saving: formatMoney(gridOnly - bill),
  };
}

export function figuresOf(
  tally: Tally,
  shapley: Tally,
  ids: readonly string[],
  usedWh: Wh,
): Figures {
  const { bills, gridOnly, supplierWh, peakImportW, tradedWh } = tally;
  return {
    total: amountsOf(sumMoney(gridOnly), sumMoney(bills)),
    members: ids.map((id, at) => ({ id, ...amountsOf(gridOnly[at]!, bills[at]!) })),
    worseOff: ids
      .map((id, at) => ({ id, loss: bills[at]! - gridOnly[at]! }))
      .filter(({ loss }) => loss >= LEAST_LOSS_MICROS)
      .sort((a, b) => Number(b.loss - a.loss))
      .map(({ id, loss }) => ({ id, by: formatMoney(loss) })),
    fairnessIndex: fairnessIndex(bills, shapley.bills),
    peakImportW,
    selfSufficiency: usedWh > 0 ? 1 - supplierWh / usedWh : null,
    tradedWh,
  };
}
