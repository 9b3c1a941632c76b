import { getAddress, hexlify, toUtf8Bytes, TypedDataEncoder } from "ethers";
import type { ContractTransaction } from "ethers";
import { connectContracts, readerOf } from "../../server/client/contracts/bindings.ts";
import type { Addresses, Contracts } from "../../server/client/contracts/bindings.ts";
import { asReverted } from "../../server/client/contracts/reverts.ts";
import { sleep } from "../../server/network/rpc.ts";
import type { TypedMessage } from "../../server/client/contracts/typed-data.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import type { Connection } from "./connection.ts";
import type { Provider } from "./discover.ts";

const FIRST_POLL_MS = 100;
const SLOWEST_POLL_MS = 3000;
const PATIENCE_MS = 10 * 60_000;

/** A connected wallet that is on the community's network. It signs only what this page built. */
export class Signer {
  /** Checksummed. */
  readonly address: string;
  readonly addresses: Addresses;
  /** For reading through the wallet's own endpoint, and for encoding calls. */
  readonly contracts: Contracts;
  readonly #provider: Provider;
  readonly #report: (step: string) => void;

  constructor(connection: Connection, addresses: Addresses, report: (step: string) => void) {
    this.address = getAddress(connection.address);
    this.addresses = addresses;
    this.#provider = connection.wallet.provider;
    this.contracts = connectContracts(addresses, readerOf(this.#provider));
    this.#report = report;
  }

  signTyped({ domain, types, value }: TypedMessage): Promise<string> {
    const payload = JSON.stringify(TypedDataEncoder.getPayload(domain, types, value));
    return this.#ask("Sign in your wallet…", "eth_signTypedData_v4", [this.address, payload]);
  }

  signText(text: string): Promise<string> {
    const params = [hexlify(toUtf8Bytes(text)), this.address];
    return this.#ask("Sign in your wallet…", "personal_sign", params);
  }

  /** Resolves once the transaction is in a block. */
  async send(call: Promise<ContractTransaction>, step = "Confirm in your wallet…"): Promise<void> {
    const { to, data } = await call;
    const params = [{ from: this.address, to, data }];
    // A trial run gives the contract's reason for a refusal before the wallet's owner is bothered.
    await this.#ask("Checking…", "eth_call", [...params, "latest"]);
    const hash = await this.#ask(step, "eth_sendTransaction", params);
    this.#report("Waiting for the network…");
    const deadline = Date.now() + PATIENCE_MS;
    for (let wait = FIRST_POLL_MS; Date.now() < deadline; wait *= 1.5) {
      const receipt = (await this.#provider.request({
        method: "eth_getTransactionReceipt",
        params: [hash],
      })) as { status: string } | null;
      if (receipt && Number(receipt.status) === 1) return;
      if (receipt) throw new CommonwattError("the network refused the transaction. Try again");
      await sleep(Math.min(wait, SLOWEST_POLL_MS));
    }
    throw new CommonwattError(
      "the transaction is still waiting. Look it up in your wallet before you try again",
    );
  }

  async #ask(step: string, method: string, params: unknown[]): Promise<string> {
    this.#report(step);
    try {
      return (await this.#provider.request({ method, params })) as string;
    } catch (error) {
      throw asReverted(error) ?? error;
    }
  }
}
