import type { Command } from "commander";
import { existsSync } from "node:fs";
import { openOracle } from "../../oracle/open-oracle.ts";
import { setQuorum } from "../../members/set-quorum.ts";
import { readManifest } from "../../state/manifest.ts";
import { statePaths } from "../../state/state-folder.ts";
import { wholeNumberArgument } from "../arguments.ts";
import { addChainOptions, loadStoredCommunity, oracleOptions } from "../chain-options.ts";
import type { ChainFlags } from "../chain-options.ts";
import { print, printJson, printTable, printWarnings } from "../output.ts";

export function define(command: Command): void {
  addChainOptions(command.argument("<community>", "a folder with community.yaml, or that file"))
    .summary("deploy the contracts and admit the members")
    .description(
      "Deploys a community's contracts and admits the members whose wallets it holds, unless that is done. `run` and `serve` do this too.",
    )
    .option(
      "--quorum <signers>",
      "change how many orchestrators must sign a result",
      wholeNumberArgument(1, 32),
    )
    .option("--json", "print one JSON value instead of a table")
    .addHelpText(
      "after",
      "\nExample:\n  commonwatt deploy elm-street --state node-state --rpc http://127.0.0.1:8545",
    )
    .action(async (path: string, flags: ChainFlags & { quorum?: number; json?: boolean }) => {
      const { community, state } = await loadStoredCommunity(path, flags.state);
      const { manifest } = statePaths(state);
      const isNew = !existsSync(manifest) || !readManifest(manifest).deployment?.confirmed;
      printWarnings(community.warnings);
      const oracle = await openOracle(oracleOptions(community, flags));
      try {
        if (flags.quorum !== undefined) await setQuorum(oracle, flags.quorum);
      } finally {
        await oracle.close();
      }

      const { chainId, address, registry, exchange, ledger, token } = oracle.client.deployment;
      const { operator, members, quorum } = oracle.client.history;
      const addresses = { address, registry, exchange, ledger, token, operator };
      if (flags.json) {
        return printJson({
          chainId,
          ...addresses,
          members: members.size,
          quorum,
          gas: oracle.gas.setup,
        });
      }
      if (isNew) print(`Deployed new contracts for the state folder ${state}.`);
      print(
        `${community.name} is on chain ${chainId} with ${members.size} members and a quorum of ${quorum}.`,
      );
      printTable(["", "Address"], Object.entries(addresses), 2);
    });
}
