import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { messageOf } from "../../core/errors.ts";
import { GAS_CAP, LOCAL_CHAIN_ID } from "../network.ts";
import { PACKAGE_ROOT } from "../../package-root.ts";
import { RpcRefusal } from "../rpc.ts";
import type { Rpc } from "../rpc.ts";

/** Early enough for any meter data, since the clock only moves forward. */
export const GENESIS = new Date("1980-01-01T00:00:00Z");

/**
 * Hardhat's EVM records every opcode, which takes hundreds of megabytes for a page of orders. Its
 * allocator would give them back after a second, and getting them anew costs more than the page.
 * Kept for a minute, they serve a whole run, and a service still gives them back.
 */
const KEEP_FREED_MEMORY_MS = 60_000;

/** Where the embedded chain runs its blocks. */
export interface Evm {
  call<T = unknown>(method: string, ...params: unknown[]): Promise<T>;
  close(): Promise<void>;
}

/**
 * A new Hardhat network in this process. It has the real limits on gas and contract size, free gas
 * and no unlocked accounts. Journals replay on these settings, so they are part of that format.
 */
export async function startHardhat(): Promise<Evm & { rpc: Rpc }> {
  process.env.HARDHAT_DISABLE_TELEMETRY = "true";
  process.env.MIMALLOC_PURGE_DELAY ??= String(KEEP_FREED_MEMORY_MS);
  const { createHardhatRuntimeEnvironment } = await import("hardhat/hre");
  const embedded = {
    type: "edr-simulated" as const,
    chainId: LOCAL_CHAIN_ID,
    hardfork: "osaka",
    accounts: [],
    initialDate: GENESIS,
    initialBaseFeePerGas: 0,
    // With more than twice the cap, a block of one transaction never raises the base fee.
    blockGasLimit: 60_000_000,
    transactionGasCap: GAS_CAP,
    allowBlocksWithSameTimestamp: true,
    throwOnTransactionFailures: false,
  };
  // An artifacts folder would have Hardhat load compiler output for stack traces.
  const config = { networks: { embedded }, paths: { artifacts: "dist/no-artifacts" } };
  const hardhat = await createHardhatRuntimeEnvironment(config, {}, PACKAGE_ROOT);
  const connection = await hardhat.network.create("embedded");
  const rpc: Rpc = connection.provider;
  return {
    rpc,
    async call<T>(method: string, ...params: unknown[]): Promise<T> {
      try {
        return (await rpc.request({ method, params })) as T;
      } catch (error) {
        const { code = -32000, data } = error as { code?: number; data?: unknown };
        throw new RpcRefusal({ code, message: messageOf(error), data });
      }
    },
    close: () => connection.close(),
  };
}

/** A closed Hardhat is freed only by a full collection, which V8, blind to its size, puts off. */
export function freeClosedHardhats(): void {
  setFlagsFromString("--expose-gc");
  runInNewContext("gc()");
}
