import { getAddress } from "ethers";
import type { CommunityClient } from "../../server/client/client.ts";
import { hasCode } from "../../server/client/deployment.ts";
import type { Message } from "../../server/client/messages.ts";
import { sendAndFollow } from "../../server/client/rpc.ts";
import type { Call } from "../../server/client/rpc.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import { t } from "../text/language.ts";
import type { Connection } from "./connection.ts";

const PATIENCE_MS = 10 * 60_000;

const SETBACKS = {
  failed: "error.Failed",
  cancelled: "wallet.cancelled",
  waiting: "wallet.stillWaiting",
} as const;

/** A connected wallet that is on the community's network. It signs only what this page built. */
export class Signer {
  /** Checksummed. */
  readonly address: string;

  /** It reads through the wallet's own endpoint. */
  readonly client: CommunityClient;
  readonly #report: (step: string) => void;

  constructor(connection: Connection, client: CommunityClient, report: (step: string) => void) {
    this.address = getAddress(connection.address);
    this.client = client;
    this.#report = report;
  }

  signTyped(message: Message): Promise<string> {
    return this.#ask(t("wallet.sign"), "eth_signTypedData_v4", [this.address, message.forWallet()]);
  }

  /** Resolves once the transaction is in a block, also if the wallet's owner has sped it up. */
  async send({ to, data, explain }: Call, step = t("wallet.confirm")): Promise<void> {
    const { rpc } = this.client;
    const call = { from: this.address, to, data };
    // A trial run gives the contract's reason for a refusal before the wallet's owner is bothered.
    await this.#ask(t("wallet.checking"), "eth_call", [call, "latest"], explain);
    // Where there is no contract, the trial and the transaction both succeed, and do nothing.
    if (to && !(await hasCode(rpc, to))) throw new CommonwattError(t("network.noContracts"));
    const hand = async (): Promise<string> => {
      const hash = await this.#ask(step, "eth_sendTransaction", [call], explain);
      this.#report(t("wallet.waiting"));
      return hash;
    };
    const outcome = await sendAndFollow(rpc, call, hand, PATIENCE_MS);
    if (outcome !== "done") throw new CommonwattError(t(SETBACKS[outcome]));
  }

  async #ask(
    step: string,
    method: string,
    params: unknown[],
    explain?: Call["explain"],
  ): Promise<string> {
    this.#report(step);
    try {
      return (await this.client.rpc.request({ method, params })) as string;
    } catch (error) {
      throw explain?.(error) ?? error;
    }
  }
}
