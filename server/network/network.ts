import type { Instant } from "../core/calendar.ts";
import type { Footprint } from "./call.ts";
import { httpRpc, latestBlock, requestNumber } from "./rpc.ts";
import type { HttpOptions, Rpc } from "./rpc.ts";
import { steady } from "./steady.ts";

export const LOCAL_CHAIN_ID = 31337;

/** The most gas that one transaction may use (EIP-7825). */
export const GAS_CAP = 16_777_216;

/** The chain that a command works on: the embedded one, or any EVM network. */
export interface Network {
  rpc: Rpc;
  chainId: number;
  /** A development chain on this machine. Only there do development keys sign. */
  isLocal: boolean;
  /** The time that the next block will have, or a little less. */
  now(): Promise<Instant>;
  /** Moves the clock forward. Only the embedded chain can, and only there is gas free. */
  advanceTo?(time: Instant): Promise<void>;
  /** Spares the embedded chain running the next transaction a second time, for its checkpoint. */
  announce?(hash: string, footprint: Footprint): void;
  close(): Promise<void>;
}

export function wallClock(): Instant {
  return Math.floor(Date.now() / 1000);
}

export function isOnThisMachine({ hostname }: URL): boolean {
  return /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);
}

export async function connectNetwork(url: string, options?: HttpOptions): Promise<Network> {
  const rpc = steady(httpRpc(url, options));
  const chainId = Number(await requestNumber(rpc, "eth_chainId"));
  return {
    rpc,
    chainId,
    isLocal: chainId === LOCAL_CHAIN_ID && isOnThisMachine(new URL(url)),
    // An idle chain's latest block can be old, and a development chain's can be ahead.
    now: async () => Math.max((await latestBlock(rpc)).timestamp, wallClock()),
    close: () => Promise.resolve(),
  };
}
