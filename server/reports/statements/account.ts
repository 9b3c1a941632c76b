import { emptyBill } from "../../client/bills.ts";
import type { DayRecord, PostedLine } from "../../client/records.ts";
import { formatDay } from "../../core/calendar.ts";
import type { DayLine, Statement } from "../../core/statement.ts";
import { formatMoney } from "../../core/units.ts";
import type { Micros } from "../../core/units.ts";
import { chargesOf, exactVat } from "./charges.ts";
import type { Chargeable } from "./charges.ts";
import { addFigures, amountsOf, billOf, noFigures } from "./figures.ts";
import type { Standing } from "./itemise.ts";

/** Gathers one member's lines for a period. */
export class Account {
  readonly days: DayLine[] = [];
  readonly corrections: DayLine[] = [];
  readonly period = noFigures();
  readonly corrected = noFigures();
  #laterMicros: Micros = 0n;

  /** The sums of several accounts, without their lines. */
  static joined(accounts: readonly Account[]): Account {
    const all = new Account();
    for (const { period, corrected } of accounts) {
      addFigures(all.period, period);
      addFigures(all.corrected, corrected);
    }
    return all;
  }

  /**
   * Enters one of the period's own days.
   *
   * @param latest The member's line as it stands today.
   * @param isOutside Whether the day lies outside the membership, so that no reading is awaited.
   */
  bill(
    record: DayRecord,
    standing: Standing | undefined,
    latest: PostedLine | undefined,
    isOutside = false,
  ): void {
    const bill = standing ?? { ...emptyBill(record), figures: noFigures() };
    addFigures(this.period, bill.figures);
    const entry = lineOf(record, bill);
    this.days.push(isOutside ? { ...entry, missing: 0 } : entry);
    this.#laterMicros += (latest?.billMicros ?? 0n) - bill.restMicros;
  }

  /** Enters what has changed for a day of an earlier period, if anything has. */
  correct(record: DayRecord, now: Standing, before: Standing | undefined): void {
    const change = addFigures(structuredClone(now.figures), before?.figures ?? noFigures(), -1);
    if (Object.values(change.items).every(({ wh, micros }) => wh === 0 && micros === 0n)) return;
    addFigures(this.corrected, change);
    const transactions = now.transactions.filter((each) => !before?.transactions.includes(each));
    this.corrections.push(lineOf(record, { ...now, figures: change, transactions }));
  }

  close(
    pricing: Omit<Chargeable, "period" | "corrections">,
  ): Omit<Statement, "id" | "name" | "member" | "wallet"> {
    const period = amountsOf(this.period);
    const charges = chargesOf({ ...pricing, period, corrections: this.corrections });
    const bill = billOf(this.period) + billOf(this.corrected);
    return {
      period,
      corrected: amountsOf(this.corrected),
      bill: formatMoney(bill),
      vat: formatMoney(exactVat(charges)),
      total: formatMoney(bill + exactVat(charges)),
      charges,
      correctedLater: formatMoney(this.#laterMicros),
      days: this.days,
      corrections: this.corrections,
    };
  }
}

function lineOf({ day }: DayRecord, standing: Standing): DayLine {
  const { revision, missingSlots: missing, figures, transactions } = standing;
  return { day: formatDay(day), revision, missing, ...amountsOf(figures), transactions };
}
