// What transactions did to the state. Hardhat tells that only by running one again under a tracer,
// which costs as much as the first time. For a call with a footprint, reading those words is enough.
import { toBeHex } from "ethers";
import type { Footprint, ReadWord } from "../call.ts";
import { toQuantity } from "../rpc.ts";
import type { Accounts } from "./accounts.ts";
import type { Transaction } from "./blocks.ts";
import type { Evm } from "./hardhat.ts";

/** What a transaction changed, as it was before and after. */
interface Diff {
  pre: Accounts;
  post: Accounts;
}

const DIFF = { tracer: "prestateTracer", tracerConfig: { diffMode: true } };

/** The mined transactions that some accounts do not reflect yet. */
export class Changes {
  readonly #toTrace: string[] = [];
  #toRead: { from: string; to: string; footprint: Footprint }[] = [];

  add({ hash, from, to }: Transaction, footprint: Footprint | undefined): void {
    if (footprint && to) this.#toRead.push({ from, to, footprint });
    else this.#toTrace.push(hash);
  }

  /** Brings the accounts to the latest block. If it throws, it can be called again. */
  async applyTo(accounts: Accounts, evm: Evm): Promise<void> {
    for (; this.#toTrace.length > 0; this.#toTrace.shift()) {
      applyDiff(accounts, await evm.call("debug_traceTransaction", this.#toTrace[0], DIFF));
    }
    // Last, since what is read now is newer than any trace.
    for (const [address, calls] of Map.groupBy(this.#toRead, ({ to }) => to)) {
      const read = copyingReader(evm, address, (accounts[address]!.storage ??= {}));
      for (const { footprint } of calls) await footprint(read);
    }
    for (const sender of new Set(this.#toRead.map(({ from }) => from))) {
      const nonce = await evm.call("eth_getTransactionCount", sender, "latest");
      (accounts[sender] ??= {}).nonce = Number(nonce);
    }
    this.#toRead = [];
  }
}

function applyDiff(accounts: Accounts, diff: Diff): void {
  // A slot that was cleared is in `pre` alone.
  for (const [address, { storage = {} }] of Object.entries(diff.pre)) {
    for (const slot of Object.keys(storage)) delete accounts[address]?.storage?.[slot];
  }
  for (const [address, { storage, ...fields }] of Object.entries(diff.post)) {
    const account = Object.assign((accounts[address] ??= {}), fields);
    if (storage) Object.assign((account.storage ??= {}), storage);
  }
}

/** Reads each word of a contract's storage once, and copies it into `storage`. */
function copyingReader(evm: Evm, address: string, storage: Record<string, string>): ReadWord {
  const known = new Map<bigint, bigint>();
  return async (slot) => {
    if (known.has(slot)) return known.get(slot)!;
    const word = await evm.call<string>("eth_getStorageAt", address, toQuantity(slot), "latest");
    if (BigInt(word) === 0n) Reflect.deleteProperty(storage, toBeHex(slot, 32));
    else storage[toBeHex(slot, 32)] = word;
    known.set(slot, BigInt(word));
    return BigInt(word);
  };
}
