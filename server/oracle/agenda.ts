import { gateCloses } from "../client/gates.ts";
import { endOf, SECONDS_PER_DAY } from "../core/calendar.ts";
import type { Day, Instant } from "../core/calendar.ts";
import { GATES } from "../core/community.ts";
import type { Community, Gate } from "../core/community.ts";
import { NO_MARKET } from "../mechanisms/markets/markets.ts";
import { clearBook } from "./clear-book.ts";
import { collectOrders } from "./collect-orders.ts";
import type { Oracle } from "./oracle.ts";
import { publishTariff } from "./publish-tariff.ts";
import { settleDay } from "./settle-day.ts";
import type { SettleOptions } from "./settle-day.ts";

/** One thing for the oracle to do, no sooner than `at`. Taking a step again does no harm. */
export type Step = { at: Instant; day: Day } & (
  { kind: "publish" | "settle" } | { kind: "order" | "clear"; gate: Gate }
);

/** How long before a gate closes the orchestrators are asked to order. */
const ORDERING_SECONDS = 15 * 60;

/** The steps that take these days from their tariff to their bills, in order of time. */
export function agendaFor(community: Community, days: readonly Day[]): Step[] {
  const gates = community.market === NO_MARKET ? [] : community.gates;
  const steps = days.flatMap((day): Step[] => {
    const span = community.calendar.span(day);
    const firstGate = Math.min(
      ...[...gates, "day-ahead" as const].map((gate) => gateCloses(gate, span)),
    );
    return [
      // Members get a day to place orders by hand.
      { kind: "publish", day, at: firstGate - SECONDS_PER_DAY },
      ...gates.map((gate): Step => ({
        kind: "order",
        day,
        gate,
        at: gateCloses(gate, span) - ORDERING_SECONDS,
      })),
      // A wallet may order at either gate, whichever the orchestrators use.
      ...(gates.length > 0 ? GATES : []).map((gate): Step => ({
        kind: "clear",
        day,
        gate,
        at: gateCloses(gate, span),
      })),
      { kind: "settle", day, at: endOf(span) },
    ];
  });
  return steps.sort((a, b) => a.at - b.at || a.day - b.day);
}

export async function takeStep(oracle: Oracle, step: Step, options?: SettleOptions): Promise<void> {
  const { day } = step;
  switch (step.kind) {
    case "publish":
      return publishTariff(oracle, day);
    case "order":
      return collectOrders(oracle, { day, gate: step.gate });
    case "clear":
      if (!(await oracle.client.sync()).days.has(day)) return;
      return clearBook(oracle, { day, gate: step.gate });
    case "settle":
      return settleDay(oracle, day, options);
  }
}
