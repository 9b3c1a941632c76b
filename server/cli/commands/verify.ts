import type { Command } from "commander";
import { CommunityClient } from "../../client/client.ts";
import { InputError } from "../../core/errors.ts";
import { formatMoney, showMoney } from "../../core/units.ts";
import { connectNetwork } from "../../network/network.ts";
import { parseReference, postingsUnder } from "../../reports/invoices/reference.ts";
import { totalOf } from "../../reports/statements/charges.ts";
import { readState } from "../../state/read-state.ts";
import type { StoredState } from "../../state/read-state.ts";
import { addressArgument } from "../arguments.ts";
import { print, printJson, printTable } from "../output.ts";

interface Flags {
  state?: string;
  rpc?: string;
  address?: string;
  json?: boolean;
}

const EXAMPLES = `
Examples:
  commonwatt verify 3/2025-06/455 --state state
  commonwatt verify 3/2025-06/455 --rpc https://elm-street.example/rpc --address 0x…`;

export function define(command: Command): void {
  command
    .summary("add up an invoice's energy from the chain")
    .description(
      "Lists what the chain posted under an invoice's reference. The sum is what its energy lines must come to. It needs none of the operator's records.",
    )
    .argument("<reference>", "as printed at the foot of the invoice")
    .option("--state <dir>", "a state folder")
    .option("--rpc <url>", "a JSON-RPC endpoint")
    .option("--address <address>", "the community's address on that chain", addressArgument)
    .option("--json", "print one JSON value instead of a table")
    .addHelpText("after", EXAMPLES)
    .action(run);
}

async function run(text: string, flags: Flags): Promise<void> {
  const reference = parseReference(text);
  if (!reference) throw new InputError("expected an invoice's reference, such as 3/2025-06/455");
  const { network, address } = await open(flags);
  const { history, head } = await CommunityClient.open(network.rpc, address).finally(network.close);
  const postings = postingsUnder(history, reference);
  if (reference.block > head!.number || postings.length === 0) {
    throw new InputError(`the community at ${address} has nothing under this reference`);
  }
  const total = totalOf(postings.map(({ amount }) => amount));
  if (flags.json) return printJson({ address, ...reference, postings, posted: formatMoney(total) });
  printTable(
    ["Day", "Transactions", "Amount"],
    postings.map(({ day, isCorrection, transactions, amount }) => [
      isCorrection ? `${day}, corrected` : day,
      transactions.join("\n"),
      amount,
    ]),
    2,
  );
  print(
    `${address} posted ${showMoney(total)} for member ${reference.member}, before VAT and fixed fees.`,
  );
  print("`commonwatt audit` checks that these amounts follow from the readings.");
}

async function open({
  state,
  rpc,
  address,
}: Flags): Promise<Pick<StoredState, "network" | "address">> {
  if (state !== undefined) {
    const stored = await readState(state, rpc);
    return { network: stored.network, address: address ?? stored.address };
  }
  if (rpc !== undefined && address !== undefined) {
    return { network: await connectNetwork(rpc), address };
  }
  throw new InputError("say which chain: --state DIR, or --rpc URL with --address ADDRESS");
}
