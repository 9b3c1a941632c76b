import type { History } from "../client/history.ts";
import type { Holdings } from "../client/reads.ts";
import { sumsOf } from "../client/sums.ts";
import { formatMoney, sumMoney } from "../core/units.ts";
import type { Micros } from "../core/units.ts";

/** Promises 1 and 6: every balance is what the events add up to, and the tokens cover all claims. */
export function checkMoney(history: History, holdings: Holdings): string[] {
  const balances = holdings.accounts.flatMap(({ balanceMicros }, index) =>
    compare(
      `member ${index + 1}'s balance`,
      balanceMicros,
      history.members.get(index + 1)?.balanceMicros ?? 0n,
    ),
  );
  return [...balances, ...checkClaims(holdings)];
}

/**
 * What is left of those promises when some days were not read. Trades and bills only move money between
 * a member and the reserve, so the sum of them all follows from the transfers alone.
 */
export function checkSums(history: History, holdings: Holdings): string[] {
  const balances = sumMoney(holdings.accounts.map((account) => account.balanceMicros));
  const stored = balances + holdings.reserveMicros;
  return [
    ...compare("the sum of the balances and the reserve", stored, sumsOf(history).heldMicros),
    ...checkClaims(holdings),
  ];
}

/** Puts the ledger's own figures in place of those that some days alone add up to. */
export function adoptBalances(history: History, holdings: Holdings): void {
  for (const member of history.members.values()) {
    member.balanceMicros = holdings.accounts[member.number - 1]?.balanceMicros ?? 0n;
  }
  history.reserveMicros = holdings.reserveMicros;
}

function compare(subject: string, stored: Micros, replayed: Micros): string[] {
  if (stored === replayed) return [];
  return [
    `${subject} is ${formatMoney(stored)}, but the events add up to ${formatMoney(replayed)}`,
  ];
}

function checkClaims({ accounts, collectableMicros, tokensMicros }: Holdings): string[] {
  const claims = collectableMicros + sumMoney(accounts.map((each) => each.withdrawableMicros));
  if (claims <= tokensMicros) return [];
  return [
    `${formatMoney(claims)} can be withdrawn, but the ledger holds ${formatMoney(tokensMicros)} in tokens`,
  ];
}
