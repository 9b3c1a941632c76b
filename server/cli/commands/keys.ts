import type { Command } from "commander";
import { completeKeystores } from "../../network/keys/keystore-folder.ts";
import type { StoredKey } from "../../network/keys/keystore-folder.ts";
import { loadCommunity } from "../../community/load-community.ts";
import { passwordOption } from "../arguments.ts";
import { print, printJson, printTable } from "../output.ts";

interface Flags {
  members?: string;
  passwordFile?: string;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  commonwatt keys keys
  commonwatt keys keys --members elm-street --password-file password.txt

Then pass --keys to deploy, run and serve, with a new state folder. One that was started
without --keys goes on without.`;

const WITHOUT_MEMBERS =
  "Members who have no wallet of their own need one here too: run this again with --members COMMUNITY.";

export function define(command: Command): void {
  command
    .summary("make the operator's encrypted keys")
    .description(
      "Makes the operator, oracle and metering keys that a folder lacks, as encrypted keystores, and lists their addresses. It never replaces a key.",
    )
    .argument("<folder>", "where the keystores are kept")
    .option(
      "--members <community>",
      "also make wallets and orchestrators for the members who have none of their own",
    )
    .addOption(passwordOption())
    .option("--json", "print one JSON value instead of a table")
    .addHelpText("after", EXAMPLES)
    .action(async (folder: string, flags: Flags) => {
      const members =
        flags.members === undefined ? [] : (await loadCommunity(flags.members)).members;
      const keys = await completeKeystores(folder, members, flags.passwordFile);
      if (flags.json) printJson({ keys });
      else printKeys(folder, keys);
      if (!flags.json && flags.members === undefined) print(WITHOUT_MEMBERS);
    });
}

function printKeys(folder: string, keys: readonly StoredKey[]): void {
  const rows = keys.map(({ role, member, address, created }) => [
    member === null ? role : `${member}'s ${role}`,
    address,
    created ? "new" : "kept",
  ]);
  printTable(["Key", "Address", ""], rows, 3);
  if (!keys.some(({ created }) => created)) return print("Every key was there already.");
  print(`Back up ${folder}, and its password apart from it. Nobody can restore either.`);
  print("The operator and the oracle send transactions: give them the chain's own coin for gas.");
}
