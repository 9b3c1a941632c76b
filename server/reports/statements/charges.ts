// From millionths to cents. Every document takes its figures from here, so they all agree.
//
// The energy lines add up to the posted amount rounded to a cent: each is rounded to the nearest, and
// the cents left over go to the lines that rounding moved furthest. VAT is rounded once for each rate.
import type { Terms, VatRate } from "../../core/invoicing.ts";
import type { Month } from "../../core/months.ts";
import { CREDIT_ITEMS, FIXED_FEES, ITEM_KEYS } from "../../core/statement.ts";
import type { Amounts, ChargeLine, Charges, DayLine, Tax } from "../../core/statement.ts";
import { formatMoney, parseMoney, sum, sumMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";

export const CENT = 10_000n;
const RATE_SCALE = 1_000_000n;

export interface Chargeable {
  period: Amounts;
  corrections: readonly DayLine[];
  /** How many months' fixed fees are due. */
  months: number;
  terms: Terms;
  /** A correction bears the VAT with which its month was invoiced, if it was. */
  termsOf(month: Month): Terms | undefined;
}

type ExactLine = Omit<ChargeLine, "net" | "unitPrice" | "posted"> & { micros: Micros };

/** Rounds half away from zero. */
function divideNearest(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + (dividend < 0n ? -divisor : divisor)) / (2n * divisor);
}

export function toCents(micros: Micros): Micros {
  return divideNearest(micros, CENT) * CENT;
}

/** The sum of amounts as the JSON has them. */
export function totalOf(amounts: readonly string[]): Micros {
  return sumMoney(amounts.map(parseMoney));
}

export function isFixedFee({ item }: ChargeLine): boolean {
  return item in FIXED_FEES;
}

/** What the member's own supplier is reckoned to bill, in cents. Zero where the community has one. */
export function supplierCents({ gridOnly, bill, saving }: Amounts): Micros {
  return toCents(parseMoney(gridOnly) - totalOf([bill, saving]));
}

const scaled = ({ percent }: VatRate): bigint => BigInt(Math.round(percent * 10_000));
const rateKey = ({ percent, note }: VatRate): string => JSON.stringify([percent, note]);

export function chargesOf({ period, corrections, months, terms, termsOf }: Chargeable): Charges {
  const byMonth = Map.groupBy(corrections, ({ day }) => day.slice(0, 7));
  const exact = [
    ...energyLines([period], null, terms),
    ...[...byMonth].flatMap(([month, days]) => energyLines(days, month, termsOf(month) ?? terms)),
  ];
  const cents = apportionCents(exact.map(({ micros }) => micros));
  const lines = [
    ...exact.map(({ micros, ...line }, index): ChargeLine => {
      const hasPrice = line.quantity !== 0 && line.corrects === null;
      const price = hasPrice ? divideNearest(micros * 1000n, BigInt(line.quantity)) : undefined;
      return {
        ...line,
        unitPrice: price === undefined ? null : formatMoney(price),
        posted: formatMoney(micros),
        net: formatMoney(cents[index]!),
      };
    }),
    ...feeLines(terms, months),
  ];
  const taxes = [...Map.groupBy(lines, ({ vat }) => rateKey(vat)).values()].map((group): Tax => {
    const [rate, base] = [group[0]!.vat, totalOf(group.map(({ net }) => net))];
    const amount = divideNearest(base * scaled(rate), RATE_SCALE * CENT) * CENT;
    return { ...rate, base: formatMoney(base), amount: formatMoney(amount) };
  });
  return withTotals(lines, taxes, toCents(parseMoney(period.saving)));
}

/** The VAT on what the chain posted, to the millionth. */
export function exactVat({ lines }: Charges): Micros {
  const parts = lines.map(({ posted, vat }) => parseMoney(posted) * scaled(vat));
  return divideNearest(sumMoney(parts), RATE_SCALE);
}

/** Several members' charges as one, with nothing rounded again. */
export function joinCharges(all: readonly Charges[]): Charges {
  const added = <T>(group: T[], amountOf: (each: T) => string): string =>
    formatMoney(totalOf(group.map(amountOf)));
  const lines = Map.groupBy(
    all.flatMap((charges) => charges.lines).sort((a, b) => rankOf(a).localeCompare(rankOf(b))),
    (line) => rankOf(line) + rateKey(line.vat),
  );
  const taxes = Map.groupBy(
    all.flatMap((charges) => charges.taxes),
    rateKey,
  );
  return withTotals(
    [...lines.values()].map((group) => ({
      ...group[0]!,
      quantity: sum(group.map(({ quantity }) => quantity)),
      unitPrice: null,
      posted: added(group, ({ posted }) => posted),
      net: added(group, ({ net }) => net),
    })),
    [...taxes.values()].map((group) => ({
      ...group[0]!,
      base: added(group, ({ base }) => base),
      amount: added(group, ({ amount }) => amount),
    })),
    totalOf(all.map(({ saving }) => saving)),
  );
}

/** The period's own items come first, then each month's corrections, then the fixed fees. */
function rankOf({ item, corrects }: ChargeLine): string {
  const index = ITEM_KEYS.findIndex((key) => key === item);
  return index < 0 ? `z${item}` : `${corrects ?? "0"} ${String(index).padStart(2, "0")}`;
}

function withTotals(lines: ChargeLine[], taxes: Tax[], saving: Micros): Charges {
  const netOf = (has: (line: ChargeLine) => boolean): Micros =>
    totalOf(lines.filter(has).map((line) => line.net));
  const net = netOf(() => true);
  const corrections = netOf(({ corrects }) => corrects !== null);
  const fixedFees = netOf(isFixedFee);
  const vat = totalOf(taxes.map((tax) => tax.amount));
  return {
    lines,
    taxes,
    energy: formatMoney(net - corrections - fixedFees),
    corrections: formatMoney(corrections),
    fixedFees: formatMoney(fixedFees),
    net: formatMoney(net),
    vat: formatMoney(vat),
    gross: formatMoney(net + vat),
    saving: formatMoney(saving),
  };
}

function energyLines(parts: readonly Amounts[], corrects: Month | null, terms: Terms): ExactLine[] {
  return ITEM_KEYS.map((item) => ({
    item,
    corrects,
    quantity: sum(parts.map(({ items }) => items[item].wh)),
    vat: CREDIT_ITEMS.includes(item) ? terms.vat.credits : terms.vat.charges,
    micros: totalOf(parts.map(({ items }) => items[item].amount)),
  })).filter(({ quantity, micros }) => quantity !== 0 || micros !== 0n);
}

function feeLines(terms: Terms, months: number): ChargeLine[] {
  const fees = [
    ["memberFee", months],
    ["pointFee", months * terms.points],
  ] as const;
  return fees.flatMap(([item, quantity]) => {
    const net = toCents(parseMoney(terms[item]) * BigInt(quantity));
    const line = { item, corrects: null, quantity, vat: terms.vat.charges, unitPrice: terms[item] };
    return net === 0n ? [] : [{ ...line, posted: formatMoney(0n), net: formatMoney(net) }];
  });
}

function apportionCents(amounts: readonly Micros[]): Micros[] {
  const cents = amounts.map(toCents);
  const left = toCents(sumMoney(amounts)) - sumMoney(cents);
  const step = left < 0n ? -CENT : CENT;
  const shortfall = (index: number): number => Number((amounts[index]! - cents[index]!) * step);
  const neediest = [...amounts.keys()].sort((a, b) => shortfall(b) - shortfall(a));
  for (const index of neediest.slice(0, Number(left / step))) cents[index]! += step;
  return cents;
}
