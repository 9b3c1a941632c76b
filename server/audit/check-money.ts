import type { History } from "../client/history.ts";
import type { Holdings } from "../client/reads.ts";
import { formatMoney, sumMoney } from "../core/units.ts";
import type { Micros } from "../core/units.ts";

/** Promises 1 and 6: every balance is what the events add up to, and the tokens cover all claims. */
export function checkMoney(history: History, holdings: Holdings): string[] {
  const faults: string[] = [];
  const compare = (subject: string, stored: Micros, replayed: Micros): void => {
    if (stored === replayed) return;
    faults.push(
      `${subject} is ${formatMoney(stored)}, but the events add up to ${formatMoney(replayed)}`,
    );
  };
  holdings.accounts.forEach(({ balanceMicros }, index) => {
    compare(
      `member ${index + 1}'s balance`,
      balanceMicros,
      history.members.get(index + 1)?.balanceMicros ?? 0n,
    );
  });
  const balances = sumMoney([...history.members.values()].map((member) => member.balanceMicros));
  compare("the reserve", holdings.reserveMicros, history.reserveMicros);
  compare("the money held", holdings.heldMicros, balances + history.reserveMicros);

  const claims =
    holdings.collectableMicros +
    sumMoney(holdings.accounts.map((account) => account.withdrawableMicros));
  if (claims > holdings.tokensMicros) {
    faults.push(
      `${formatMoney(claims)} can be withdrawn, but the ledger holds ${formatMoney(holdings.tokensMicros)} in tokens`,
    );
  }
  return faults;
}
