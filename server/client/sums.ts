// Logs do not say when some are missing. The ledger's totals do, for every event that moves money.
import { formatMoney, sumMoney } from "../core/units.ts";
import type { Micros } from "../core/units.ts";
import { LogsMissing } from "../network/logs.ts";
import type { History } from "./history.ts";
import type { Sums } from "./reads.ts";

export function sumsOf({ members, reserveMicros }: History): Sums {
  const balances = [...members.values()].map(({ balanceMicros }) => balanceMicros);
  return { heldMicros: sumMoney(balances) + reserveMicros, reserveMicros };
}

/** Throws `LogsMissing` unless a history adds up to those of the ledger's sums that are given. */
export function requireSums(history: History, stored: Partial<Sums>): void {
  const replayed = sumsOf(history);
  const compare = (subject: string, ledger: Micros | undefined, events: Micros): void => {
    if (ledger === undefined || ledger === events) return;
    throw new LogsMissing(
      `by the ledger ${subject} is ${formatMoney(ledger)}, but the events add up to ${formatMoney(events)}`,
    );
  };
  compare("the money held", stored.heldMicros, replayed.heldMicros);
  compare("the reserve", stored.reserveMicros, replayed.reserveMicros);
}
