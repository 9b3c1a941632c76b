import type { Command } from "commander";
import { getAddress, ZeroAddress } from "ethers";
import { CommunityClient } from "../../client/client.ts";
import { daysBetween } from "../../core/calendar.ts";
import type { Day } from "../../core/calendar.ts";
import { InputError } from "../../core/errors.ts";
import type { MemberNumber } from "../../mechanisms/markets/market.ts";
import { applyServiceRecords } from "../../members/apply-service-records.ts";
import { membersByNumber } from "../../members/host.ts";
import { refusePublicKeys } from "../../network/keys/keyring.ts";
import { openKeystore } from "../../network/keys/keystore.ts";
import { readPassword } from "../../network/keys/password.ts";
import { connectNetwork } from "../../network/network.ts";
import { Sender } from "../../network/sender.ts";
import * as decide from "../../oracle/decide.ts";
import { openOracle } from "../../oracle/open-oracle.ts";
import type { Oracle } from "../../oracle/oracle.ts";
import type { Listener } from "../../service/devices/listen.ts";
import { readManifest } from "../../state/manifest.ts";
import { statePaths } from "../../state/state-folder.ts";
import { addressArgument, dayArgument, passwordOption } from "../arguments.ts";
import { addChainOptions, loadStoredCommunity, oracleOptions } from "../chain-options.ts";
import type { ChainFlags } from "../chain-options.ts";
import { addDeviceOptions, gatherDevices } from "../device-options.ts";
import type { DeviceFlags } from "../device-options.ts";
import { print } from "../output.ts";

interface Flags extends ChainFlags, DeviceFlags {
  member: string;
  day: Day;
  to?: Day;
  key?: string;
  wallet?: string;
  undo?: boolean;
}

interface RefusalFlags {
  rpc: string;
  address: string;
  passwordFile?: string;
}

const MEMBER = ["--member <id>", "their id, or their number on the chain"] as const;

const EXAMPLES = `
Examples:
  commonwatt decide meter-key elm-street --state state --member home-02 --key 0x…
  commonwatt decide void elm-street --state state --member home-02 --day 2025-06-08
  commonwatt decide tariff elm-street --state state --day 2025-06-07 --to 2025-06-08
  commonwatt decide wallet elm-street --state state --member home-02 --wallet 0x…

While \`serve\` has the state folder open, use the Operator view instead.`;

export function define(command: Command): void {
  command
    .summary("consent to a meter key, void a credit, correct a tariff or replace a wallet")
    .description(
      "Puts things right that no single party can. All but consent need a quorum, and members' own devices sign only what their members agree to.",
    )
    .addHelpText("after", EXAMPLES);

  const operators = (
    name: string,
    description: string,
    work: (oracle: Oracle, flags: Flags) => Promise<void>,
  ): Command =>
    addDeviceOptions(addChainOptions(command.command(name)))
      .description(description)
      .argument("<community>", "a folder with community.yaml, or that file")
      .action((path: string, flags: Flags) => withOracle(path, flags, work));

  operators("meter-key", "Consents to the meter key that a member has named.", meterKey)
    .requiredOption(...MEMBER)
    .option("--key <address>", "the key, as the member has told it to you", addressArgument)
    .option("--undo", "withdraw your consent");
  operators("void", "Bills a day again without one member's readings.", voidCredit)
    .requiredOption(...MEMBER)
    .requiredOption("--day <date>", "the local date", dayArgument)
    .option("--undo", "bill the voided readings after all");
  operators("tariff", "Gives past days the community file's tariff, and bills them again.", tariff)
    .requiredOption("--day <date>", "the local date", dayArgument)
    .option("--to <date>", "the last date, if there are several", dayArgument);
  operators("wallet", "Proposes a wallet for a lost one. Run it again once that is due.", wallet)
    .requiredOption(...MEMBER)
    .option("--wallet <address>", "the new wallet", addressArgument)
    .option("--undo", "take the proposal back");

  command
    .command("keep-wallet")
    .description("For a member: refuses to have their wallet replaced. It needs no operator.")
    .argument("<keystore>", "the wallet's keystore file")
    .requiredOption("--rpc <url>", "a JSON-RPC endpoint")
    .requiredOption("--address <address>", "the community's address", addressArgument)
    .addOption(passwordOption())
    .action(keepWallet);
}

async function meterKey(oracle: Oracle, flags: Flags): Promise<void> {
  const key = addressOrUndo("--key", flags.key, flags) ?? ZeroAddress;
  print(await decide.consentToMeterKey(oracle, memberOf(oracle, flags), key));
}

async function voidCredit(oracle: Oracle, flags: Flags): Promise<void> {
  const work = flags.undo ? decide.undoVoiding : decide.voidCredit;
  print(await work(oracle, memberOf(oracle, flags), flags.day));
}

async function tariff(oracle: Oracle, { day, to = day }: Flags): Promise<void> {
  if (to < day) throw new InputError("--to is before --day");
  // The latest first: an earlier day whose window has closed then holds up no other.
  for (const each of daysBetween(day, to).reverse()) {
    print(await decide.correctTariff(oracle, each));
  }
}

async function wallet(oracle: Oracle, flags: Flags): Promise<void> {
  const [member, next] = [memberOf(oracle, flags), addressOrUndo("--wallet", flags.wallet, flags)];
  const work = next
    ? decide.replaceWallet(oracle, member, next)
    : decide.refuseWallet(oracle, member);
  print(await work);
}

async function keepWallet(file: string, flags: RefusalFlags): Promise<void> {
  const network = await connectNetwork(flags.rpc);
  const client = await CommunityClient.connect(network.rpc, flags.address);
  const password = await readPassword({ of: "the wallet", file: flags.passwordFile, isNew: false });
  const key = await openKeystore(file, password);
  refusePublicKeys([key], network);
  const member = await client.read.numberOf(key.address);
  if (!member) throw new InputError(`${key.address} is no member's wallet`, { file });
  await new Sender(network, key).send(client.calls.refuseRecovery(member));
  print(`${key.address} stays the wallet of member ${member}.`);
}

function addressOrUndo(flag: string, given: string | undefined, flags: Flags): string | undefined {
  if (!given === !flags.undo) throw new InputError(`give either ${flag} or --undo`);
  return given && getAddress(given);
}

function memberOf(oracle: Oracle, { member }: Flags): MemberNumber {
  const number = [...membersByNumber(oracle)].find(([, { id }]) => id === member)?.[0];
  if (oracle.client.history.members.has(number ?? Number(member))) return number ?? Number(member);
  throw new InputError(`no member on the chain has the id or number ${JSON.stringify(member)}`);
}

async function withOracle(
  path: string,
  flags: Flags,
  work: (oracle: Oracle, flags: Flags) => Promise<void>,
): Promise<void> {
  const { community: written, state, readings } = await loadStoredCommunity(path, flags.state);
  // Throws for a mistyped folder, in which a community would otherwise be deployed.
  readManifest(statePaths(state).manifest);
  const community = await applyServiceRecords(written, state, readings);
  const oracle = await openOracle({ ...oracleOptions(community, flags), state });
  let devices: Listener | undefined;
  try {
    devices = await gatherDevices(oracle, flags);
    await work(oracle, flags);
  } finally {
    await devices?.close();
    await oracle.close();
  }
}
