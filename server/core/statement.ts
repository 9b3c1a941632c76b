// The JSON of `statements`. Money has six places, and is positive when the member pays.
import type { VatRate } from "./invoicing.ts";
import { parseMoney, sumMoney } from "./units.ts";
import type { Micros, Wh } from "./units.ts";

/** What a bill is made of. The amounts of these items add up to what the chain posted. */
export const ITEMS = {
  fromGrid: "Energy from the grid",
  fromNeighbours: "Energy from neighbours",
  bought: "Bought ahead",
  toGrid: "Energy to the grid",
  toNeighbours: "Energy to neighbours",
  sold: "Sold ahead",
  undelivered: "Sold ahead and not delivered",
  fees: "Community fees",
  controlBought: "Control: drawn at the real-time price",
  controlSold: "Control: given at the real-time price",
  rebate: "Rebate from control",
} as const;

export type Item = keyof typeof ITEMS;

export const ITEM_KEYS = Object.keys(ITEMS) as Item[];

/** The items that the member supplies, which bear the VAT of credits. */
export const CREDIT_ITEMS: readonly Item[] = ["toGrid", "toNeighbours", "sold", "controlSold"];

/** The items of a day with coordinated control. The others are then those of the member's baseline. */
export const CONTROL_ITEMS: readonly Item[] = ["controlBought", "controlSold", "rebate"];

/** A day, a correction's difference, or a sum of such. */
export interface Amounts {
  importWh: Wh;
  exportWh: Wh;
  /** For `fees`, `wh` is the energy that bore one. */
  items: Record<Item, { wh: Wh; amount: string }>;
  /** Posted on the chain, before VAT. */
  bill: string;
  /** Where the member has their own supplier: an estimate of what that supplier bills besides. */
  supplierBill?: string | undefined;
  /** Where control steered the member's battery or loads: what they earned beyond self-consumption. */
  controlEarned?: string | undefined;
  gridOnly: string;
  saving: string;
}

export interface DayLine extends Amounts {
  day: string;
  /** Zero where the member's readings are not settled. */
  revision: number;
  /** Slots without a reading. While there are any, the day is provisional. */
  missing: number;
  transactions: string[];
}

/** What the community charges by the month. */
export const FIXED_FEES = { memberFee: "Membership fee", pointFee: "Fee for each metering point" };

export type FixedFee = keyof typeof FIXED_FEES;

export interface ChargeLine {
  item: Item | FixedFee;
  /** The month that the line corrects, if it is a correction. */
  corrects: string | null;
  /** Wh, or how many times a fixed fee is due. */
  quantity: number;
  /** The average for a kWh, or the fee. */
  unitPrice: string | null;
  /** What the chain posted for it, to the millionth. */
  posted: string;
  net: string;
  vat: VatRate;
}

export interface Tax extends VatRate {
  base: string;
  amount: string;
}

/** A period in whole cents, as every document for people shows it. */
export interface Charges {
  lines: ChargeLine[];
  taxes: Tax[];
  /** The period's own days. With the next two, it adds up to `net`. */
  energy: string;
  corrections: string;
  fixedFees: string;
  net: string;
  vat: string;
  gross: string;
  /** On `energy`, against the plain tariff. */
  saving: string;
}

export interface Totals {
  /** The period's own days. */
  period: Amounts;
  /** The corrections of earlier periods. */
  corrected: Amounts;
  /** Both together: what the chain took from the balance. */
  bill: string;
  /** On `bill`, to the millionth. */
  vat: string;
  total: string;
  charges: Charges;
}

export interface Statement extends Totals {
  id: string;
  name: string | null;
  /** The member's number on the chain. */
  member: number;
  wallet: string;
  days: DayLine[];
  /** One line for each day of an earlier period whose bill has changed, with the difference. */
  corrections: DayLine[];
  /** What this period's days have been corrected by since it closed. A later statement has that. */
  correctedLater: string;
}

export interface Statements {
  format: "commonwatt-statements";
  version: 1;
  community: string;
  currency: string;
  /** The battery strategy, if the readings are simulated. */
  simulation: string | null;
  from: string;
  to: string;
  vat: { percent: number; onCredits: boolean };
  /** The statements take in the chain up to `block`. */
  chain: { address: string; chainId: number; block: number };
  members: Statement[];
  /** For the operator. `supplier` and `fees` add up to `bill`. */
  summary: Totals & { supplier: string; fees: string };
}

/** What the chain posted, in cents: the supplier's part, and what the community keeps. */
export function splitOf({ period, charges }: Totals): { supplier: Micros; kept: Micros } {
  const posted = parseMoney(charges.energy) + parseMoney(charges.corrections);
  const fees = charges.lines
    .filter(({ item }) => item === "fees")
    .map(({ net }) => parseMoney(net));
  const kept = period.supplierBill === undefined ? sumMoney(fees) : posted;
  return { supplier: posted - kept, kept };
}
