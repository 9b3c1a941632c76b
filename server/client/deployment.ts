import { concat, getAddress, isAddress, isError, keccak256 } from "ethers";
import { z } from "zod";
import { SLOT_MINUTES } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import type { Call } from "../network/call.ts";
import { readLogs } from "../network/logs.ts";
import type { RawLog } from "../network/logs.ts";
import { isRevert } from "../network/refusals.ts";
import { latestBlock, requestNumber, RpcUnreachable } from "../network/rpc.ts";
import type { Rpc } from "../network/rpc.ts";
import type { Addresses } from "./addresses.ts";
import {
  Commonwatt__factory,
  Exchange__factory,
  Ledger__factory,
  readerOf,
  Registry__factory,
  TestToken__factory,
} from "./contracts/bindings.ts";
import { safeguardsOf } from "./contracts/events.ts";
import { asReverted } from "./contracts/reverts.ts";
import { MONEY } from "./safeguards.ts";
import type { Money, Safeguards } from "./safeguards.ts";

const LATEST_VERSION = 2n;

const profileSchema = z.object({
  timezone: z.string(),
  currency: z.string(),
  slotMinutes: z.literal(SLOT_MINUTES),
});

/** The community's zone, currency and slot length, as on the chain. Its name is not there. */
export type Profile = z.infer<typeof profileSchema>;

/** The facts of a deployment that never change. */
export interface Deployment extends Addresses {
  foundedAt: { block: number; transaction: string };
  profile: Profile;
  pageSize: number;
  minQuorum: number;
  maxFeeMicros: number;
  withdrawalNoticeSeconds: number;
  /** With bank money, `token` is the zero address. */
  money: Money;
  /** Version 1 has none. */
  safeguards: Safeguards | undefined;
  /** The hashes of the creation code of registry, exchange and ledger. Version 1 has it in its own. */
  partHashes: string[];
}

/** What is fixed for good when a community is deployed. */
export interface Charter extends Omit<Deployment, keyof Addresses | "foundedAt" | "partHashes"> {
  safeguards: Safeguards;
  operator: string;
  quorum: number;
}

/** The endpoint answered, and what it has at this address is no community. */
export class NoCommunity extends InputError {}

const TEST_TOKEN_DECIMALS = 6;

const PARTS = { registry: Registry__factory, exchange: Exchange__factory, ledger: Ledger__factory };

/** The call that founds a community, which settles in this ERC-20. `installParts` completes it. */
export function deployCommunity(token: string, charter: Charter): Call {
  const { safeguards } = charter;
  const args = Commonwatt__factory.createInterface().encodeDeploy([
    token,
    {
      ...charter,
      withdrawalNotice: charter.withdrawalNoticeSeconds,
      profile: JSON.stringify(charter.profile),
    },
    {
      money: MONEY.indexOf(charter.money),
      maxPriceMicros: safeguards.highestPriceMicros,
      defaultCapacityWatts: safeguards.defaultCapacityWatts,
      disputeWindow: safeguards.disputeWindowSeconds,
      recoveryDelay: safeguards.recoveryDelaySeconds,
    },
    {
      registry: keccak256(PARTS.registry.bytecode),
      exchange: keccak256(PARTS.exchange.bytecode),
      ledger: keccak256(PARTS.ledger.bytecode),
    },
  ]);
  return { data: concat([Commonwatt__factory.bytecode, args]), explain: asReverted };
}

/** The calls that a founded community still needs before it can be used. Anyone may send them. */
export async function installParts(rpc: Rpc, address: string): Promise<Call[]> {
  const root = Commonwatt__factory.connect(address, readerOf(rpc));
  const calls: Call[] = [];
  for (const part of ["registry", "exchange", "ledger"] as const) {
    if (await hasCode(rpc, await root[part]())) continue;
    const data = root.interface.encodeFunctionData("install", [PARTS[part].bytecode]);
    calls.push({ to: address, data, explain: asReverted });
  }
  return calls;
}

/** The call that creates play money, for a local network. */
export function deployTestToken(currency: string): Call {
  const args = TestToken__factory.createInterface().encodeDeploy([currency, TEST_TOKEN_DECIMALS]);
  return { data: concat([TestToken__factory.bytecode, args]) };
}

export async function hasCode(rpc: Rpc, address: string): Promise<boolean> {
  return (await rpc.request({ method: "eth_getCode", params: [address, "latest"] })) !== "0x";
}

/** Finds all of a community's contracts from its one address. */
export async function readDeployment(rpc: Rpc, address: string): Promise<Deployment> {
  if (!isAddress(address)) throw new InputError(`${JSON.stringify(address)} is not an address`);
  const chainId = Number(await requestNumber(rpc, "eth_chainId"));
  const root = Commonwatt__factory.connect(address, readerOf(rpc));
  const version = await root.VERSION().catch((error: unknown) => {
    if (!isError(error, "BAD_DATA") && !isRevert(Object(error) as object)) throw error;
    throw new NoCommunity(`there is no Commonwatt community at ${address} on chain ${chainId}`);
  });
  if (version > LATEST_VERSION) {
    throw new InputError(`the contracts at ${address} are version ${version}: upgrade Commonwatt`);
  }

  const [registry, exchange, ledger, deployedAt] = await Promise.all([
    root.registry(),
    root.exchange(),
    root.ledger(),
    root.deployedAt(),
  ]);
  if (version > 1 && !(await root.isComplete())) {
    throw new InputError(
      `the deployment at ${address} is unfinished: its operator must run \`commonwatt deploy\` again`,
    );
  }
  const [log, second] = await foundingLogs(rpc, address, Number(deployedAt));
  const added = second && root.interface.decodeEventLog("Safeguarded", second.data, second.topics);
  const { token, charter } = root.interface.decodeEventLog("Founded", log.data, log.topics);
  return {
    chainId,
    version: Number(version),
    address: getAddress(address),
    registry,
    exchange,
    ledger,
    token,
    foundedAt: { block: Number(log.blockNumber), transaction: log.transactionHash },
    profile: profileSchema.parse(JSON.parse(charter.profile)),
    pageSize: Number(charter.pageSize),
    minQuorum: Number(charter.minQuorum),
    maxFeeMicros: Number(charter.maxFeeMicros),
    withdrawalNoticeSeconds: Number(charter.withdrawalNotice),
    money: added ? MONEY[Number(added.safeguards.money)]! : "token",
    safeguards: added && safeguardsOf(added.safeguards),
    partHashes: added ? [...added.parts] : [],
  };
}

/**
 * The founding's logs are in `block`, except on a rollup whose contracts see the parent chain's
 * lower block numbers.
 */
async function foundingLogs(rpc: Rpc, address: string, block: number): Promise<[RawLog, RawLog?]> {
  const firstIn = async (from: number, to: number): Promise<[RawLog, RawLog?] | undefined> => {
    for await (const [log, second] of readLogs(rpc, [address], { from, to })) {
      if (log) return [log, second];
    }
    return undefined;
  };
  const logs =
    (await firstIn(block, block)) ?? (await firstIn(block + 1, (await latestBlock(rpc)).number));
  if (logs) return logs;
  throw new RpcUnreachable(
    `the endpoint does not have the logs of block ${block}, in which the community was founded: use one that keeps old logs`,
  );
}

/** The addresses whose events tell a community's history. */
export function contractsOf({ address, registry, exchange, ledger }: Addresses): string[] {
  return [address, registry, exchange, ledger];
}

export function requireSafeguards({ safeguards }: Deployment): Safeguards {
  if (safeguards) return safeguards;
  throw new InputError(
    "this community's contracts are version 1, which cannot do that. See docs/disputes.md#moving-on-from-version-1",
  );
}
