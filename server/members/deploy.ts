import { getCreateAddress, parseEther, ZeroAddress } from "ethers";
import { deployCommunity, deployTestToken, hasCode, installParts } from "../client/deployment.ts";
import type { Charter, Profile } from "../client/deployment.ts";
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../core/calendar.ts";
import type { Day } from "../core/calendar.ts";
import { LEAST_DEFAULT_KW } from "../core/capacity.ts";
import type { Community } from "../core/community.ts";
import { InputError } from "../core/errors.ts";
import { highestPriceOf, refuseDaysAbove } from "../core/highest-price.ts";
import { localFaucetKey } from "../network/keys/keyring.ts";
import { wallClock } from "../network/network.ts";
import { requestNumber } from "../network/rpc.ts";
import { Sender } from "../network/sender.ts";
import type { StateFolder } from "../state/state-folder.ts";
import type { Senders } from "./host.ts";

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
/** Long enough for a member on holiday to refuse a new wallet. */
const RECOVERY_DELAY_SECONDS = 30 * SECONDS_PER_DAY;

/** Gives the address of the folder's contracts, deploying them, or what is missing of them, first. */
export async function deployIfNeeded(
  senders: Senders,
  state: StateFolder,
  community: Community,
  options: DeployOptions,
): Promise<string> {
  const { network, operator } = senders;
  const noted = state.manifest.deployment;
  if (noted && (await hasCode(network.rpc, noted.address))) {
    for (const call of await installParts(network.rpc, noted.address)) await operator.send(call);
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

  const today = community.calendar.dayOf(Math.max(await network.now(), wallClock()));
  const charter = charterOf(community, operator.address, today, options);
  refuseDaysAbove(community, charter.safeguards.highestPriceMicros);
  const token = await tokenFor(senders, community, options);
  const address = getCreateAddress({ from: operator.address, nonce: await operator.nextNonce() });
  const testToken = token !== ZeroAddress && !options.token;
  state.update({ deployment: { address, testToken, confirmed: false } });
  const { contractAddress } = await operator.send(deployCommunity(token, charter));
  state.update({ deployment: { address: contractAddress!, testToken, confirmed: false } });
  return deployIfNeeded(senders, state, community, options);
}

async function tokenFor(
  senders: Senders,
  { money, currency, file }: Community,
  { token }: DeployOptions,
): Promise<string> {
  if (money === "bank") {
    if (token) throw new InputError("a community with `money: bank` takes no --token", { file });
    return ZeroAddress;
  }
  if (!token) return createTestToken(senders, currency);
  if (await hasCode(senders.network.rpc, token)) return token;
  throw new InputError(`there is no token at ${token}`);
}

/** On a local node, lets its first account pay for the operator's and the oracle's gas. */
export async function fundGas(senders: Senders): Promise<void> {
  const { network } = senders;
  if (!network.isLocal || network.advanceTo) return;
  for (const { address } of [senders.operator, senders.relayer]) {
    const balance = await requestNumber(network.rpc, "eth_getBalance", [address, "latest"]);
    if (balance >= parseEther("1")) continue;
    const faucet = new Sender(network, localFaucetKey(network), { gas: senders.gas });
    await faucet.send({ to: address, value: parseEther("100") });
  }
}

async function createTestToken(senders: Senders, currency: string): Promise<string> {
  if (!senders.network.isLocal) {
    throw new InputError(
      "name the ERC-20 to settle in with --token: only a local network gets test money",
    );
  }
  return (await senders.relayer.send(deployTestToken(currency))).contractAddress!;
}

function charterOf(
  community: Community,
  operator: string,
  today: Day,
  options: DeployOptions,
): Charter {
  const { calendar, currency, quorum, period } = community;
  const fees = period
    ? community.tariffOn(period.first)
    : { sharingFeeMicros: 0, tradeFeeMicros: 0 };
  const profile: Profile = {
    timezone: calendar.timezone,
    currency,
    slotMinutes: calendar.slotMinutes,
  };
  const windowHours = community.disputeWindowHours ?? community.withdrawalNoticeHours;
  return {
    operator,
    quorum,
    minQuorum: Math.min(quorum, MIN_QUORUM),
    maxFeeMicros: Math.max(FEE_CAP_MICROS, 2 * fees.sharingFeeMicros, 2 * fees.tradeFeeMicros),
    withdrawalNoticeSeconds: noticeSecondsOf(community),
    pageSize: options.pageSize ?? DEFAULT_PAGE_SIZE,
    profile,
    money: community.money,
    safeguards: {
      highestPriceMicros: highestPriceOf(community, today),
      defaultCapacityWatts: LEAST_DEFAULT_KW * 1000,
      disputeWindowSeconds: windowHours * SECONDS_PER_HOUR,
      recoveryDelaySeconds: RECOVERY_DELAY_SECONDS,
    },
  };
}

/** No earnings may leave within the dispute window, so the notice is at least that long. */
export function noticeSecondsOf({ withdrawalNoticeHours, disputeWindowHours }: Community): number {
  return Math.round(Math.max(withdrawalNoticeHours, disputeWindowHours ?? 0) * SECONDS_PER_HOUR);
}
