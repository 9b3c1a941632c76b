// What `invoices` and `payments` share.
import type { Command } from "commander";
import type { Day } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import { parseMoney, showMoney } from "../core/units.ts";
import { applyServiceRecords } from "../members/apply-service-records.ts";
import type { Host } from "../members/host.ts";
import { wallClock } from "../network/network.ts";
import { openOracle } from "../oracle/open-oracle.ts";
import { readManifest } from "../state/manifest.ts";
import { statePaths } from "../state/state-folder.ts";
import { addChainOptions, loadStoredCommunity, oracleOptions } from "./chain-options.ts";
import type { ChainFlags } from "./chain-options.ts";

export interface InvoiceFlags extends ChainFlags {
  date?: Day;
  json?: boolean;
}

export const money = (amount: string): string => showMoney(parseMoney(amount));

export function addInvoiceOptions(command: Command): Command {
  addChainOptions(command.argument("<community>", "a community file, or its folder"));
  // These commands never deploy.
  for (const option of command.options) {
    option.hideHelp(option.description.startsWith("at deployment"));
  }
  return command.option("--json", "print one JSON value instead of tables");
}

/** Opens a community that has been run, for as long as `work` takes. */
export async function withCommunity(
  path: string,
  flags: InvoiceFlags,
  work: (host: Host, today: Day) => Promise<void>,
): Promise<void> {
  const { community: written, state, readings } = await loadStoredCommunity(path, flags.state);
  const manifest = readManifest(statePaths(state).manifest);
  if (!manifest.deployment?.confirmed) {
    throw new InputError("nothing has been settled in this folder yet", { file: state });
  }
  const community = await applyServiceRecords(written, state, readings);
  const oracle = await openOracle({
    ...oracleOptions(community, flags),
    state,
    rpc: flags.rpc ?? manifest.rpc?.url,
    simulation: manifest.simulation
      ? { strategy: manifest.simulation, metered: community }
      : undefined,
  });
  try {
    await work(oracle, flags.date ?? community.calendar.dayOf(wallClock()));
  } finally {
    await oracle.close();
  }
}
