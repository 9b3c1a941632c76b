import { CommunityClient } from "../client/client.ts";
import { readDeployment } from "../client/deployment.ts";
import type { Instant } from "../core/calendar.ts";
import type { Community } from "../core/community.ts";
import type { AuctionEngine } from "../mechanisms/markets/auction/engine.ts";
import { admitHostedMembers } from "../members/admit.ts";
import { refuseOtherKeys } from "../members/check-keys.ts";
import { deployIfNeeded, fundGas } from "../members/deploy.ts";
import type { DeployOptions } from "../members/deploy.ts";
import { openEmbeddedChain } from "../network/embedded/embedded-chain.ts";
import { developmentKeyring, requireLocal } from "../network/keys/keyring.ts";
import type { Keyring } from "../network/keys/keyring.ts";
import { connectNetwork } from "../network/network.ts";
import type { Network } from "../network/network.ts";
import type { HttpOptions } from "../network/rpc.ts";
import { Sender } from "../network/sender.ts";
import type { SendOptions } from "../network/sender.ts";
import { evidenceFolder } from "../state/evidence/folder.ts";
import { HistoryFile } from "../state/history-file.ts";
import { startInvoiceJournal } from "../state/invoice-journal.ts";
import { StateFolder } from "../state/state-folder.ts";
import { hostedOrchestrators } from "./hosted.ts";
import type { Oracle } from "./oracle.ts";

export interface OracleOptions extends DeployOptions, SendOptions, HttpOptions {
  community: Community;
  /** Promises that the community's readings will not change, as they do under live control. */
  hasFinalReadings?: boolean;
  /** The state folder. */
  state: string;
  /** Without a URL, the chain is the embedded one, kept in the state folder. */
  rpc?: string | undefined;
  /** Makes the embedded chain follow a clock, instead of replaying history. */
  clock?: (() => Instant) | undefined;
  /** Without one, the folder's development keys sign, which only a local network allows. */
  keyring?: ((network: Network) => Promise<Keyring>) | undefined;
  /** Says that `community` has simulated batteries, and gives it as metered. */
  simulation?: { strategy: string; metered: Community } | undefined;
  /** Opens what runs the hosted members' auctions. Without it, the software does. */
  engine?: (() => Promise<AuctionEngine>) | undefined;
  /** A subclass to use in its place. */
  Client?: typeof CommunityClient;
  warn(message: string): void;
}

/** Opens a state folder and its chain, deploys if need be, and admits the members it can. */
export async function openOracle(options: OracleOptions): Promise<Oracle> {
  const { community, rpc: url, simulation } = options;
  const remote = url === undefined ? undefined : await connectNetwork(url, options);
  if (remote && !options.keyring) requireLocal(remote);
  const rpc = remote ? { chainId: remote.chainId, url: remote.isLocal ? url : undefined } : null;
  const state = new StateFolder(options.state, community, {
    rpc,
    simulation: simulation?.strategy ?? null,
  });

  const cache = new HistoryFile(state.paths.folder, options);
  let network = remote;
  let oracle: Oracle | undefined;
  let engine: AuctionEngine | undefined;
  const close = async (): Promise<void> => {
    oracle?.client.checkpoint();
    cache.close();
    await engine?.close?.();
    await network?.close();
    state.close();
  };
  try {
    engine = await options.engine?.();
    network ??= await openEmbeddedChain({ journal: state.paths.journal, clock: options.clock });
    oracle = await assemble(options, state, cache, network, engine, close);
    refuseOtherKeys(oracle);
    await startInvoiceJournal(state.paths.folder, oracle.client);
    await admitHostedMembers(oracle);
    return oracle;
  } catch (error) {
    await close();
    throw error;
  }
}

async function assemble(
  options: OracleOptions,
  state: StateFolder,
  cache: HistoryFile,
  network: Network,
  engine: AuctionEngine | undefined,
  close: () => Promise<void>,
): Promise<Oracle> {
  const { community, simulation, Client = CommunityClient } = options;
  const keyring =
    (await options.keyring?.(network)) ?? developmentKeyring(state.developmentSecret(), network);
  const gas = { setup: 0, orders: 0, clearing: 0, settlement: 0 };
  const operator = new Sender(network, keyring.operator, { ...options, gas });
  const oneKey = keyring.oracle.address === operator.address;
  const relayer = oneKey ? operator : new Sender(network, keyring.oracle, { ...options, gas });
  const senders = { network, operator, relayer, gas };
  await fundGas(senders);
  const address = await deployIfNeeded(senders, state, community, options);
  const client = new Client(network.rpc, await readDeployment(network.rpc, address), cache);
  await client.sync();

  const evidence = evidenceFolder(state.paths.evidence);
  const host = {
    ...senders,
    community,
    state,
    client,
    keyring,
    evidence,
    agreed: new Set<string>(),
    warn: options.warn,
    close,
  };
  const beforeBatteries = simulation?.strategy === "equilibrium" ? simulation.metered : undefined;
  const hosting = { beforeBatteries, engine, hasFinalReadings: options.hasFinalReadings };
  return Object.assign(host, { orchestrators: hostedOrchestrators(host, hosting) });
}
