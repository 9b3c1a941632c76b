import { CommonwattError, messageOf } from "../core/errors.ts";
import { Reverted } from "./call.ts";
import type { Call, GasSpent } from "./call.ts";
import { feesAbove, gasLimitFor } from "./gas.ts";
import type { Key } from "./keys/key.ts";
import { GAS_CAP } from "./network.ts";
import type { Network } from "./network.ts";
import { latestBlock, requestNumber, RpcRefusal, RpcUnreachable, sleep } from "./rpc.ts";
import { signTransaction } from "./sign-transaction.ts";
import type { Fees } from "./sign-transaction.ts";
import { receiptOf } from "./transactions.ts";
import type { Receipt } from "./transactions.ts";

export type { Receipt };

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
/** How long after a nonce is used its receipt may come, from a node that is behind. */
const RECEIPT_LAG_MS = 3000;
/** How long after a receipt its block may come, on a chain that gives receipts early. */
const BLOCK_LAG_MS = 60_000;
/** What a node says of a transaction that is in its pool or a block, or has a rival there. */
const ALREADY_THERE = /\bknown|already|nonce|underpriced|replacement|imported/i;
const NO_COIN = /insufficient ?funds|enough funds|exceeds account balance/i;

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

  /** Resolves once `latest` holds the call. Throws `Reverted`, where possible before paying for it. */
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

  async #sendNow(call: Call): Promise<Receipt> {
    const isFree = this.#network.advanceTo !== undefined;
    const trial = (): Promise<number> => gasLimitFor(this.#network, this.address, call);
    if (!call.untried || !isFree) return this.#sendWith(call, await trial());
    try {
      return await this.#sendWith(call, GAS_CAP);
    } catch (error) {
      // A receipt does not say why a call failed. The trial throws the contract's reason.
      if (error instanceof Reverted) await trial();
      throw error;
    }
  }

  async #sendWith({ to, data, value, footprint }: Call, gasLimit: number): Promise<Receipt> {
    const nonce = await this.nextNonce();
    const offered = new Set<string>();
    let fees: Fees | undefined;
    let objection: string | undefined;
    for (let offer = 1; offer <= MAX_OFFERS; offer++) {
      fees = await feesAbove(this.#network, fees);
      const { chainId } = this.#network;
      const unsigned = { to, data, value, gasLimit, nonce, chainId, fees };
      const { serialized, hash } = signTransaction(this.#key, unsigned);
      offered.add(hash);
      if (footprint) this.#network.announce?.(hash, footprint);
      objection = await this.#broadcast(serialized, offer > 1);
      const receipt = await this.#await(offered, nonce);
      if (receipt) return receipt;
    }
    const said = objection ? ` (the endpoint says: ${objection})` : "";
    throw new CommonwattError(
      `transaction ${[...offered].at(-1)} is still in no block after ${MAX_OFFERS} offers${said}. Run again later`,
    );
  }

  /** Gives the endpoint's objection, if it is one despite which an offer may yet be mined. */
  async #broadcast(serialized: string, isRepeat: boolean): Promise<string | undefined> {
    try {
      await this.#network.rpc.request({ method: "eth_sendRawTransaction", params: [serialized] });
      return undefined;
    } catch (error) {
      const message = messageOf(error);
      if (NO_COIN.test(message)) {
        if (isRepeat) return message;
        throw new CommonwattError(
          `${this.address} cannot pay for gas: send it some of the chain's own coin`,
        );
      }
      if (error instanceof RpcRefusal && ALREADY_THERE.test(message)) return message;
      throw error;
    }
  }

  /** Undefined if none of the offers is in a block when patience runs out. */
  async #await(offered: ReadonlySet<string>, nonce: number): Promise<Receipt | undefined> {
    const { patienceMs } = this.#options;
    const deadline = performance.now() + patienceMs;
    const receiptLagMs = this.#network.advanceTo ? 0 : RECEIPT_LAG_MS;
    let nonceUsedAt: number | undefined;
    for (let pause = 10; ; pause = Math.min(pause * 2, MAX_POLL_MS)) {
      const askedAt = performance.now();
      const receipt = await this.#receiptOf(offered);
      if (receipt) {
        if (await this.#isConfirmed(receipt, deadline + BLOCK_LAG_MS)) return receipt;
      } else if (nonceUsedAt !== undefined) {
        if (askedAt >= nonceUsedAt + receiptLagMs) {
          throw new Displaced(`another transaction from ${this.address} took nonce ${nonce}`);
        }
      } else if (askedAt > deadline) {
        if ((await this.nextNonce()) >= nonce) return undefined;
        throw new Displaced(`a reorganisation undid earlier transactions from ${this.address}`);
      }
      const isUsed = !receipt && (await this.nextNonce()) > nonce;
      nonceUsedAt = isUsed ? (nonceUsedAt ?? performance.now()) : undefined;
      await sleep(pause);
    }
  }

  async #isConfirmed({ block, transaction }: Receipt, deadline: number): Promise<boolean> {
    const { confirmations } = this.#options;
    if (this.#network.advanceTo && confirmations === 1) return true;
    const { number } = await latestBlock(this.#network.rpc);
    if (number < block && performance.now() > deadline) {
      throw new RpcUnreachable(
        `the endpoint puts transaction ${transaction} in block ${block}, but its chain stays at block ${number}`,
      );
    }
    return number - block + 1 >= confirmations;
  }

  async #receiptOf(offered: ReadonlySet<string>): Promise<Receipt | undefined> {
    for (const transaction of offered) {
      const found = await receiptOf(this.#network.rpc, transaction);
      if (!found) continue;
      const { succeeded, ...receipt } = found;
      if (succeeded) return receipt;
      throw new Reverted("Failed", `transaction ${transaction} was mined, and failed`);
    }
    return undefined;
  }
}
