import { isOpen } from "../../client/day-info.ts";
import { gateCloses } from "../../client/gates.ts";
import { formatDay } from "../../core/calendar.ts";
import { GATES } from "../../core/community.ts";
import { settledDays } from "../../reports/statements/statements.ts";
import type { CommunityInfo } from "../api/service.ts";
import type { Context } from "../context.ts";

export function lastSettled({ client }: Context): string | null {
  const day = settledDays(client.history).at(-1);
  return day === undefined ? null : formatDay(day);
}

export function describeCommunity(context: Context): CommunityInfo {
  const { community, keyring, network, state } = context.oracle;
  const { history, deployment } = context.client;
  const { chainId, address, registry, exchange, ledger, token } = deployment;
  const now = context.now();
  const openBooks = history.days.summaries().flatMap((summary) =>
    GATES.filter((gate) => isOpen(summary, gate, now)).map((gate) => ({
      day: formatDay(summary.day),
      gate,
      closesAt: gateCloses(gate, summary.tariff),
    })),
  );
  return {
    name: community.name,
    ...deployment.profile,
    supply: community.ownSupply ? "own" : "shared",
    sharing: community.sharing,
    market: community.market,
    hasControl: context.control.isOn(context.today()),
    gates: [...community.gates],
    addresses: { chainId, address, registry, exchange, ledger, token },
    money: deployment.money,
    token: {
      symbol: context.token.symbol,
      decimals: context.token.decimals,
      isTestMoney: state.manifest.deployment!.testToken,
    },
    rpcPath: network.advanceTo ? "/rpc" : null,
    operator: history.operator,
    meteringKey: keyring.metering?.address ?? null,
    quorum: history.quorum,
    members: history.members.size,
    maxFeeMicros: deployment.maxFeeMicros,
    withdrawalNoticeSeconds: deployment.withdrawalNoticeSeconds,
    contractsVersion: deployment.version,
    disputeWindowSeconds: deployment.safeguards?.disputeWindowSeconds ?? null,
    highestPriceMicros: deployment.safeguards?.highestPriceMicros ?? null,
    now,
    today: formatDay(context.today()),
    lastSettled: lastSettled(context),
    openBooks: openBooks.sort((a, b) => a.closesAt - b.closesAt),
    hasReports: context.oracle.community.reports !== undefined,
    demo: context.demo,
  };
}
