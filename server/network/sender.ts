import { CommonwattError, messageOf } from "../core/errors.ts";
import { Reverted } from "./call.ts";
import type { Call, GasSpent } from "./call.ts";
import { feesAbove, gasLimitFor } from "./gas.ts";
import type { Key } from "./keys/key.ts";
import { GAS_CAP } from "./network.ts";
import type { Network } from "./network.ts";
import { latestBlock, requestNumber, RpcRefusal, sleep } from "./rpc.ts";
import { signTransaction } from "./sign-transaction.ts";
import type { Fees } from "./sign-transaction.ts";

export interface Receipt {
  transaction: string;
  block: number;
  gasUsed: number;
  contractAddress: string | null;
}

export interface SendOptions {
  /** How many blocks must hold or follow a transaction before it counts. */
  confirmations?: number;
  /** How long to wait for a block before offering a higher fee. */
  patienceMs?: number;
}

/** The key's transactions on the chain are not those that this one followed. Look again. */
export class Displaced extends CommonwattError {
  override name = "Displaced";
}

const MAX_OFFERS = 8;
const MAX_POLL_MS = 1000;
/** What a node says of a transaction that is in its pool or a block, or has a rival there. */
const ALREADY_THERE = /known|already|nonce|underpriced|replacement|imported/i;

/**
 * Sends one key's transactions, one at a time. Each is signed here with an explicit nonce, so a lost
 * reply or a raised fee can never make it count twice. Given a `gas` tally, it adds to it.
 */
export class Sender {
  readonly address: string;
  readonly #key: Key;
  readonly #network: Network;
  readonly #options: Required<SendOptions>;
  readonly #gas: GasSpent | undefined;
  #queue: Promise<unknown> = Promise.resolve();

  constructor(
    network: Network,
    key: Key,
    { confirmations = 1, patienceMs = 45_000, gas }: SendOptions & { gas?: GasSpent } = {},
  ) {
    this.address = key.address;
    this.#key = key;
    this.#gas = gas;
    this.#network = network;
    this.#options = { confirmations, patienceMs };
  }

  /** Resolves once the call is in a block. Throws `Reverted`, where possible before paying for it. */
  send(call: Call | Promise<Call>): Promise<Receipt> {
    const sent = Promise.all([call, this.#queue]).then(async ([ready]) => {
      const receipt = await this.#sendNow(ready).catch((error: unknown) => {
        throw ready.explain?.(error) ?? error;
      });
      if (this.#gas) this.#gas[ready.purpose ?? "setup"] += receipt.gasUsed;
      return receipt;
    });
    this.#queue = Promise.allSettled([this.#queue, sent]);
    return sent;
  }

  nextNonce(): Promise<number> {
    return requestNumber(this.#network.rpc, "eth_getTransactionCount", [
      this.address,
      "latest",
    ]).then(Number);
  }

  async #sendNow({ to, data, value, untried }: Call): Promise<Receipt> {
    const isFree = this.#network.advanceTo !== undefined;
    const gasLimit =
      untried && isFree
        ? GAS_CAP
        : await gasLimitFor(this.#network, this.address, { to, data, value });
    const nonce = await this.nextNonce();
    const offered: string[] = [];
    let fees: Fees | undefined;
    while (offered.length < MAX_OFFERS) {
      fees = await feesAbove(this.#network, fees);
      const { chainId } = this.#network;
      const unsigned = { to, data, value, gasLimit, nonce, chainId, fees };
      const { serialized, hash } = signTransaction(this.#key, unsigned);
      offered.push(hash);
      await this.#broadcast(serialized);
      const receipt = await this.#await(offered, nonce);
      if (receipt) return receipt;
    }
    throw new CommonwattError(
      `transaction ${offered.at(-1)} is still in no block after ${MAX_OFFERS} rising fees. Run again later`,
    );
  }

  async #broadcast(serialized: string): Promise<void> {
    try {
      await this.#network.rpc.request({ method: "eth_sendRawTransaction", params: [serialized] });
    } catch (error) {
      if (error instanceof RpcRefusal && ALREADY_THERE.test(error.message)) return;
      if (/insufficient funds|enough funds/i.test(messageOf(error))) {
        throw new CommonwattError(
          `${this.address} cannot pay for gas: send it some of the chain's own coin`,
        );
      }
      throw error;
    }
  }

  /** Undefined if none of the offers is in a block when patience runs out. */
  async #await(offered: readonly string[], nonce: number): Promise<Receipt | undefined> {
    const { confirmations, patienceMs } = this.#options;
    const deadline = performance.now() + patienceMs;
    let nonceWasUsed = false;
    for (let pause = 10; ; pause = Math.min(pause * 2, MAX_POLL_MS)) {
      const receipt = await this.#receiptOf(offered);
      if (receipt) {
        if (confirmations === 1) return receipt;
        const { number } = await latestBlock(this.#network.rpc);
        if (number - receipt.block + 1 >= confirmations) return receipt;
      } else if (nonceWasUsed) {
        throw new Displaced(`another transaction from ${this.address} took nonce ${nonce}`);
      } else if (performance.now() > deadline) {
        if ((await this.nextNonce()) >= nonce) return undefined;
        throw new Displaced(`a reorganisation undid earlier transactions from ${this.address}`);
      }
      nonceWasUsed = !receipt && (await this.nextNonce()) > nonce;
      await sleep(pause);
    }
  }

  async #receiptOf(offered: readonly string[]): Promise<Receipt | undefined> {
    for (const transaction of offered) {
      const receipt = (await this.#network.rpc.request({
        method: "eth_getTransactionReceipt",
        params: [transaction],
      })) as {
        status: string;
        blockNumber: string;
        gasUsed: string;
        contractAddress: string | null;
      } | null;
      if (!receipt) continue;
      if (Number(receipt.status) !== 1) {
        throw new Reverted("Failed", `transaction ${transaction} was mined, and failed`);
      }
      const { blockNumber, gasUsed, contractAddress } = receipt;
      return { transaction, block: Number(blockNumber), gasUsed: Number(gasUsed), contractAddress };
    }
    return undefined;
  }
}
