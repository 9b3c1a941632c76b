import { getAddress, hexlify, toUtf8Bytes } from "ethers";
import type { CommunityClient } from "../../server/client/client.ts";
import type { Message } from "../../server/client/messages.ts";
import { sleep } from "../../server/client/rpc.ts";
import type { Call } from "../../server/client/rpc.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import { t } from "../text/language.ts";
import type { Connection } from "./connection.ts";
import type { Provider } from "./discover.ts";

const FIRST_POLL_MS = 100;
const SLOWEST_POLL_MS = 3000;
const PATIENCE_MS = 10 * 60_000;

/** A connected wallet that is on the community's network. It signs only what this page built. */
export class Signer {
  /** Checksummed. */
  readonly address: string;

  /** It reads through the wallet's own endpoint. */
  readonly client: CommunityClient;
  readonly #provider: Provider;
  readonly #report: (step: string) => void;

  constructor(connection: Connection, client: CommunityClient, report: (step: string) => void) {
    this.address = getAddress(connection.address);
    this.client = client;
    this.#provider = connection.wallet.provider;

    this.#report = report;
  }

  signTyped(message: Message): Promise<string> {
    return this.#ask(t("wallet.sign"), "eth_signTypedData_v4", [this.address, message.forWallet()]);
  }

  signText(text: string): Promise<string> {
    const params = [hexlify(toUtf8Bytes(text)), this.address];
    return this.#ask(t("wallet.sign"), "personal_sign", params);
  }

  /** Resolves once the transaction is in a block. */
  async send({ to, data, explain }: Call, step = t("wallet.confirm")): Promise<void> {
    const params = [{ from: this.address, to, data }];
    // A trial run gives the contract's reason for a refusal before the wallet's owner is bothered.
    await this.#ask(t("wallet.checking"), "eth_call", [...params, "latest"], explain);
    const hash = await this.#ask(step, "eth_sendTransaction", params, explain);
    this.#report(t("wallet.waiting"));
    const deadline = Date.now() + PATIENCE_MS;
    for (let wait = FIRST_POLL_MS; Date.now() < deadline; wait *= 1.5) {
      const receipt = (await this.#provider.request({
        method: "eth_getTransactionReceipt",
        params: [hash],
      })) as { status: string } | null;
      if (receipt && Number(receipt.status) === 1) return;
      if (receipt) throw new CommonwattError(t("error.Failed"));
      await sleep(Math.min(wait, SLOWEST_POLL_MS));
    }
    throw new CommonwattError(t("wallet.stillWaiting"));
  }

  async #ask(
    step: string,
    method: string,
    params: unknown[],
    explain?: Call["explain"],
  ): Promise<string> {
    this.#report(step);
    try {
      return (await this.#provider.request({ method, params })) as string;
    } catch (error) {
      throw explain?.(error) ?? error;
    }
  }
}
