import { connectContracts, readerOf } from "../client/contracts/bindings.ts";
import type { Deployment } from "../client/deployment.ts";
import type { History } from "../client/history.ts";
import type { Rpc } from "../network/rpc.ts";
import { formatMoney, sumMoney } from "../core/units.ts";
import type { Micros } from "../core/units.ts";

/** What the ledger and the token say at one block. */
export interface Holdings {
  tokensMicros: Micros;
  heldMicros: Micros;
  reserveMicros: Micros;
  collectableMicros: Micros;
  /** Member 1 first. */
  accounts: { balanceMicros: Micros; withdrawableMicros: Micros }[];
}

const CALLS_AT_ONCE = 8;

export async function readHoldings(
  rpc: Rpc,
  deployment: Deployment,
  block: number,
): Promise<Holdings> {
  const { ledger, registry, token } = connectContracts(deployment, readerOf(rpc, block));
  const [sums, collectableMicros, count, tokens, decimals] = await Promise.all([
    ledger.sums(),
    ledger.collectable(),
    registry.memberCount().then(Number),
    token.balanceOf(deployment.ledger),
    token.decimals(),
  ]);
  const accounts: Holdings["accounts"] = [];
  while (accounts.length < count) {
    const members = Array.from(
      { length: Math.min(CALLS_AT_ONCE, count - accounts.length) },
      (_, index) => accounts.length + index + 1,
    );
    const read = members.map(async (member) => ({
      balanceMicros: (await ledger.accounts(member)).balance,
      withdrawableMicros: await ledger.withdrawableOf(member),
    }));
    accounts.push(...(await Promise.all(read)));
  }
  const tokensMicros = tokens / 10n ** (decimals - 6n);
  return {
    tokensMicros,
    heldMicros: sums.held,
    reserveMicros: sums.reserve,
    collectableMicros,
    accounts,
  };
}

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
