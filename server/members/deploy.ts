import { getCreateAddress, parseEther } from "ethers";
import { Commonwatt__factory, TestToken__factory } from "../client/contracts/bindings.ts";
import { hasCode } from "../client/deployment.ts";
import type { Profile } from "../client/deployment.ts";
import type { CharterStruct } from "../client/contracts/generated/typechain/Commonwatt.ts";
import { localFaucetKey } from "../network/keys/keyring.ts";
import { requestNumber } from "../network/rpc.ts";
import { Sender } from "../network/sender.ts";
import { SECONDS_PER_HOUR } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { spend } from "../oracle/oracle.ts";
import type { Purse } from "../oracle/oracle.ts";
import type { StateFolder } from "../state/state-folder.ts";

export interface DeployOptions {
  /** The ERC-20 to settle in. A local network gets a test token if there is none. */
  token?: string | undefined;
  /** How many member numbers one settlement transaction spans. */
  pageSize?: number | undefined;
}

/** A correction of a full page then costs about a third of the gas cap. */
const DEFAULT_PAGE_SIZE = 256;
/** The operator can lower the quorum to this, and no further. */
const MIN_QUORUM = 3;
/** The operator can raise a fee to this, or to twice the founding fee if that is more. */
const FEE_CAP_MICROS = 50_000;
const TEST_TOKEN_DECIMALS = 6;

/** Gives the address of the folder's contracts, deploying them first if need be. */
export async function deployIfNeeded(
  purse: Purse,
  state: StateFolder,
  community: Community,
  options: DeployOptions,
): Promise<string> {
  const { network, operator } = purse;
  const noted = state.manifest.deployment;
  if (noted && (await hasCode(network.rpc, noted.address))) {
    if (!noted.confirmed) state.update({ deployment: { ...noted, confirmed: true } });
    return noted.address;
  }
  if (noted?.confirmed) {
    const cause = state.manifest.rpc
      ? "Was the node restarted, or is this another one?"
      : `Is ${state.paths.journal} missing?`;
    throw new InputError(`the chain has no contracts at ${noted.address}. ${cause}`, {
      file: state.paths.manifest,
    });
  }

  const token = options.token ?? (await deployTestToken(purse, community.currency));
  if (!(await hasCode(network.rpc, token))) throw new InputError(`there is no token at ${token}`);
  const address = getCreateAddress({ from: operator.address, nonce: await operator.nextNonce() });
  const deployment = { address, testToken: !options.token, confirmed: false };
  state.update({ deployment });
  const charter = charterOf(community, operator.address, options);
  const receipt = await spend(
    purse,
    "setup",
    new Commonwatt__factory().getDeployTransaction(token, charter),
    operator,
  );
  state.update({
    deployment: { ...deployment, address: receipt.contractAddress!, confirmed: true },
  });
  return receipt.contractAddress!;
}

/** On a local node, lets its first account pay for the operator's and the oracle's gas. */
export async function fundGas(purse: Purse): Promise<void> {
  const { network } = purse;
  if (!network.isLocal || network.advanceTo) return;
  for (const { address } of [purse.operator, purse.relayer]) {
    const balance = await requestNumber(network.rpc, "eth_getBalance", [address, "latest"]);
    if (balance >= parseEther("1")) continue;
    const faucet = new Sender(network, localFaucetKey(network));
    await spend(purse, "setup", { to: address, value: parseEther("100") }, faucet);
  }
}

async function deployTestToken(purse: Purse, currency: string): Promise<string> {
  if (!purse.network.isLocal) {
    throw new InputError(
      "name the ERC-20 to settle in with --token: only a local network gets test money",
    );
  }
  const creation = new TestToken__factory().getDeployTransaction(currency, TEST_TOKEN_DECIMALS);
  return (await spend(purse, "setup", creation)).contractAddress!;
}

function charterOf(community: Community, operator: string, options: DeployOptions): CharterStruct {
  const { calendar, currency, quorum, period } = community;
  const fees = period
    ? community.tariffOn(period.first)
    : { sharingFeeMicros: 0, tradeFeeMicros: 0 };
  const profile: Profile = {
    timezone: calendar.timezone,
    currency,
    slotMinutes: calendar.slotMinutes,
  };
  return {
    operator,
    quorum,
    minQuorum: Math.min(quorum, MIN_QUORUM),
    maxFeeMicros: Math.max(FEE_CAP_MICROS, 2 * fees.sharingFeeMicros, 2 * fees.tradeFeeMicros),
    withdrawalNotice: Math.round(community.withdrawalNoticeHours * SECONDS_PER_HOUR),
    pageSize: options.pageSize ?? DEFAULT_PAGE_SIZE,
    profile: JSON.stringify(profile),
  };
}
