import { concat, getAddress, isAddress } from "ethers";
import { z } from "zod";
import { SLOT_MINUTES } from "../core/calendar.ts";
import { InputError } from "../core/errors.ts";
import type { Call } from "../network/call.ts";
import { readLogs } from "../network/logs.ts";
import { latestBlock, requestNumber, RpcUnreachable } from "../network/rpc.ts";
import type { Rpc } from "../network/rpc.ts";
import type { Addresses } from "./addresses.ts";
import { Commonwatt__factory, readerOf, TestToken__factory } from "./contracts/bindings.ts";
import { asReverted } from "./contracts/reverts.ts";

const CONTRACTS_VERSION = 1n;

const profileSchema = z.object({
  timezone: z.string(),
  currency: z.string(),
  slotMinutes: z.literal(SLOT_MINUTES),
});

/** What the chain tells of a community beyond numbers. Its name is not among it. */
export type Profile = z.infer<typeof profileSchema>;

/** The facts of a deployment that never change. */
export interface Deployment extends Addresses {
  foundedAt: { block: number; transaction: string };
  profile: Profile;
  pageSize: number;
  minQuorum: number;
  maxFeeMicros: number;
  withdrawalNoticeSeconds: number;
}

/** What is fixed for good when a community is deployed. */
export interface Charter extends Omit<Deployment, keyof Addresses | "foundedAt"> {
  operator: string;
  quorum: number;
}

const TEST_TOKEN_DECIMALS = 6;

/** The call that creates a community, which settles in this ERC-20. */
export function deployCommunity(token: string, charter: Charter): Call {
  const args = Commonwatt__factory.createInterface().encodeDeploy([
    token,
    {
      ...charter,
      withdrawalNotice: charter.withdrawalNoticeSeconds,
      profile: JSON.stringify(charter.profile),
    },
  ]);
  return { data: concat([Commonwatt__factory.bytecode, args]), explain: asReverted };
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
  const absent = new InputError(
    `there is no Commonwatt community at ${address} on chain ${chainId}`,
  );
  const root = Commonwatt__factory.connect(address, readerOf(rpc));
  const version = await root.VERSION().catch((error: unknown) => {
    throw error instanceof RpcUnreachable ? error : absent;
  });
  if (version !== CONTRACTS_VERSION) {
    throw new InputError(`the contracts at ${address} are version ${version}: upgrade Commonwatt`);
  }

  const [registry, exchange, ledger, deployedAt] = await Promise.all([
    root.registry(),
    root.exchange(),
    root.ledger(),
    root.deployedAt(),
  ]);
  const range = { from: Number(deployedAt), to: (await latestBlock(rpc)).number };
  for await (const [log] of readLogs(rpc, [address], range)) {
    if (!log) continue;
    const { token, charter } = root.interface.decodeEventLog("Founded", log.data, log.topics);
    return {
      chainId,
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
    };
  }
  throw absent;
}
