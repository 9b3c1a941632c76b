// The chain's state, which Hardhat can neither dump nor load. It is gathered from each
// transaction's changes, and put into a new Hardhat account by account. The state root proves both right.
import { GAS_CAP } from "../network.ts";
import { toQuantity } from "../rpc.ts";
import { DamagedCache } from "./archive.ts";
import type { Header } from "./blocks.ts";
import { GENESIS, startHardhat } from "./hardhat.ts";
import type { Evm } from "./hardhat.ts";

interface Account {
  balance?: string;
  nonce?: number;
  code?: string;
  storage?: Record<string, string>;
}

/** By address, all that differs from the genesis block. */
export type Accounts = Record<string, Account>;

/**
 * Code that stores each pair of words in its call data as a slot and its value:
 * `for (i = 0; i != calldatasize(); i += 64) sstore(calldataload(i), calldataload(i + 32))`.
 * It is many times faster than one `hardhat_setStorageAt` for each slot.
 */
const LOADER = "0x5f5b80361460165780602001358135556040016001565b00";
/** At about 23,000 gas each, these fit under the cap. */
const SLOTS_PER_LOAD = 600;

/**
 * A new Hardhat whose latest block has the number, time, randomness and state of `head`. The blocks
 * before it are made up, so a contract that read `blockhash` would not see what a replay shows it.
 */
export async function restoreHardhat(accounts: Accounts, head: Header): Promise<Evm> {
  const evm = await startHardhat();
  try {
    const loads = await loadStorage(evm, accounts, Number(head.number) - 1);
    const fillers = Number(head.number) - 1 - loads;
    if (fillers > 0) await atGenesis(evm, "hardhat_mine", toQuantity(fillers), "0x0");
    for (const [address, { balance, nonce, code }] of Object.entries(accounts)) {
      if (balance) await evm.call("hardhat_setBalance", address, balance);
      if (nonce) await evm.call("hardhat_setNonce", address, toQuantity(nonce));
      await evm.call("hardhat_setCode", address, code ?? "0x");
    }
    await evm.call("evm_setNextBlockTimestamp", head.timestamp);
    await evm.call("hardhat_setPrevRandao", head.mixHash);
    await evm.call("evm_mine");
    const restored = await evm.call<Header>("eth_getBlockByNumber", "latest", false);
    if (restored.stateRoot !== head.stateRoot || restored.number !== head.number) {
      throw new DamagedCache(`the restored state is not that of block ${Number(head.number)}`);
    }
    return evm;
  } catch (error) {
    await evm.close();
    throw error;
  }
}

/**
 * Returns how many blocks it mined. Each load takes a block and a nonce, and neither can be taken
 * back, so the busiest account sends the loads, and only as many as it has sent transactions.
 */
async function loadStorage(evm: Evm, accounts: Accounts, maxBlocks: number): Promise<number> {
  const [busiest] = Object.entries(accounts)
    .filter(([, { code }]) => !code)
    .sort(([, a], [, b]) => (b.nonce ?? 0) - (a.nonce ?? 0));
  const [from, { nonce = 0 }] = busiest ?? [undefined, {}];
  if (!from) return 0;
  let loads = 0;
  await evm.call("hardhat_impersonateAccount", from);
  for (const [to, { storage = {} }] of Object.entries(accounts)) {
    const slots = Object.entries(storage);
    if (slots.length > 0) await evm.call("hardhat_setCode", to, LOADER);
    for (; slots.length > 0 && loads < Math.min(nonce, maxBlocks); loads++) {
      const words = slots.splice(0, SLOTS_PER_LOAD).flat();
      const data = `0x${words.map((word) => word.slice(2)).join("")}`;
      const load = { from, to, data, gas: toQuantity(GAS_CAP), gasPrice: "0x0" };
      await atGenesis(evm, "eth_sendTransaction", load);
    }
    for (const [slot, value] of slots) {
      await evm.call("hardhat_setStorageAt", to, toQuantity(BigInt(slot)), value);
    }
  }
  await evm.call("hardhat_stopImpersonatingAccount", from);
  return loads;
}

/** Mines without moving the clock, which could not be moved back. */
async function atGenesis(evm: Evm, method: string, ...params: unknown[]): Promise<void> {
  await evm.call("evm_setNextBlockTimestamp", toQuantity(GENESIS.getTime() / 1000));
  await evm.call(method, ...params);
}
