import { Option } from "commander";
import type { Command } from "commander";
import { listSome } from "../../core/errors.ts";
import { parseMoney, showKwh, showMoney, sum } from "../../core/units.ts";
import { marketWarnings } from "../../community/market-warnings.ts";
import { MARKETS, NO_MARKET } from "../../mechanisms/markets/markets.ts";
import { applyServiceRecords } from "../../members/apply-service-records.ts";
import { requireWallets } from "../../members/check-keys.ts";
import { openOracle } from "../../oracle/open-oracle.ts";
import type { Listener } from "../../service/devices/listen.ts";
import { requireSettling } from "../../oracle/publish-tariff.ts";
import { runDays } from "../../oracle/run-days.ts";
import { firstEvidenceDay } from "../../state/evidence/first-day.ts";
import type { StateFolder } from "../../state/state-folder.ts";
import { readBillsBack } from "../../reports/bills/read-back.ts";
import type { RunSummary } from "../../reports/bills/read-back.ts";
import { addBillingOptions, prepareBilling } from "../billing-options.ts";
import type { BillingFlags } from "../billing-options.ts";
import { addChainOptions, loadStoredCommunity, oracleOptions } from "../chain-options.ts";
import type { ChainFlags } from "../chain-options.ts";
import { addDeviceOptions, gatherDevices } from "../device-options.ts";
import type { DeviceFlags } from "../device-options.ts";
import { ENGINES, engineOption } from "../engine-option.ts";
import type { EngineFlags } from "../engine-option.ts";
import { print, printWarnings, progressReporter } from "../output.ts";
import { printBills } from "../print-bills.ts";

interface Flags extends BillingFlags, ChainFlags, DeviceFlags, EngineFlags {
  recompute?: boolean;
}

const EXAMPLES = `
Examples:
  commonwatt run elm-street --state state
  commonwatt run elm-street --market auction --to 2025-06-05
  commonwatt run elm-street --state node-state --rpc http://127.0.0.1:8545`;

export function define(command: Command): void {
  addDeviceOptions(addChainOptions(addBillingOptions(command)))
    .summary("trade and settle each day on chain")
    .description(
      "Deploys the contracts if need be, then trades and settles each day. A rerun skips what is settled, and posts a correction where readings have changed.",
    )
    .addOption(
      new Option("--market <name>", "in place of the community file's market").choices([
        NO_MARKET,
        ...MARKETS.keys(),
      ]),
    )
    .option(
      "--recompute",
      "also correct settled days whose bills do not follow from their readings",
    )
    .addOption(engineOption("the hosted members'"))
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(path: string, flags: Flags): Promise<void> {
  const variants = [flags.sharing, flags.allocation, flags.market, flags.batteries];
  const {
    community: written,
    state,
    readings,
  } = await loadStoredCommunity(path, flags.state, ...variants);
  const billing = await prepareBilling(
    await applyServiceRecords(written, state, readings),
    flags,
    firstEvidenceDay(state),
  );
  const { community, simulation } = billing;
  requireSettling(community);
  printWarnings(marketWarnings(community));
  const oracle = await openOracle({
    ...oracleOptions(community, flags),
    state,
    simulation,
    hasFinalReadings: true,
    engine: ENGINES[flags.engine],
  });
  let devices: Listener | undefined;
  try {
    requireWallets(oracle);
    readings.save();
    readings.prune();
    devices = await gatherDevices(oracle, flags);
    const onProgress = progressReporter("Settled day");
    const settled = await runDays(oracle, billing.days, { onProgress, recompute: flags.recompute });
    const summary = await readBillsBack(oracle, settled);
    printBills(summary, billing, flags.json);
    if (!flags.json) printChain(summary, community.market, oracle.state);
    // With bank money, every bill is a debt until its invoice is paid.
    const hasTokens = oracle.client.deployment.money === "token";
    if (hasTokens) printWarnings(debtWarnings(summary, community.currency));
  } finally {
    await devices?.close();
    await oracle.close();
  }
}

function debtWarnings({ debts }: RunSummary, currency: string): string[] {
  if (debts.length === 0) return [];
  const debtors = debts.map(
    ({ id, owes }) => `${id} owes ${showMoney(parseMoney(owes))} ${currency}`,
  );
  return [`in debt, which your reserve carries until they deposit: ${listSome(debtors)}`];
}

function printChain({ trades, chain }: RunSummary, market: string, state: StateFolder): void {
  if (market !== NO_MARKET || trades.count > 0) {
    print(
      `Traded ahead: ${showKwh(trades.energyWh)} kWh in ${trades.count.toLocaleString("en")} trades.`,
    );
  }
  const gas = sum(Object.values(chain.gas));
  const spent =
    gas === 0
      ? "Nothing new to settle: no transaction was sent."
      : `This run used ${gas.toLocaleString("en")} gas.`;
  print(`Read back from ${chain.address} on chain ${chain.chainId}. ${spent}`);
  const { rpc } = state.manifest;
  const endpoint = rpc && !rpc.url ? " --rpc URL" : "";
  print(`To check it: commonwatt audit --state ${state.paths.folder}${endpoint}`);
}
