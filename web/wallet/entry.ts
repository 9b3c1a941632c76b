// What a wallet signs to get in. None of it reads the chain, so it needs no endpoint.
import { getAddress, hexlify, toUtf8Bytes } from "ethers";
import type { Mandate } from "../../server/client/events.ts";
import { Messages } from "../../server/client/messages.ts";
import type { Message } from "../../server/client/messages.ts";
import { isOfUndeployedWallet } from "../../server/client/undeployed.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import type { Offer } from "../../server/http/api/invitations.ts";
import type { Application } from "../../server/http/api/members.ts";
import type { CommunityInfo } from "../../server/http/api/service.ts";
import { call } from "../service/client.ts";
import { openSession, openSessionBy } from "../service/session.ts";
import { t } from "../text/language.ts";
import type { Connection } from "./connection.ts";
import { joinNetwork } from "./network.ts";
import type { Network } from "./network.ts";
import { signInMessage } from "./sign-in-message.ts";

export class Entry {
  /** Checksummed. */
  readonly #address: string;
  readonly #wallet: Connection["wallet"];
  readonly #network: Network;
  readonly #messages: Messages;
  readonly #report: (step: string) => void;

  constructor(
    { address, wallet }: Connection,
    { addresses, contractsVersion }: CommunityInfo,
    network: Network,
    report: (step: string) => void,
  ) {
    this.#address = getAddress(address);
    this.#wallet = wallet;
    this.#network = network;
    this.#messages = new Messages({ ...addresses, version: contractsVersion });
    this.#report = report;
  }

  /** A wallet signs a text on any network, so it is not asked to switch. */
  async signIn(): Promise<void> {
    const address = this.#address;
    const { nonce } = await call("POST /api/session/challenge", {}, { address });
    const { chainId } = this.#network;
    const message = signInMessage({ site: location, address, chainId, nonce });
    const signature = await this.#sign("personal_sign", [hexlify(toUtf8Bytes(message)), address]);
    await openSession(message, signature);
  }

  /** Signs in too. */
  async apply(about: Pick<Application, "name" | "location">, mandate: Mandate): Promise<void> {
    const wallet = this.#address;
    const signature = await this.#signTyped(this.#messages.application(wallet, mandate));
    const body = { ...about, wallet, mandate, signature, signIn: true };
    await openSessionBy(() => call("POST /api/applications", {}, body));
  }

  /** Signs in too. The mandate is for a newcomer: a member's stays as it is. */
  async accept(token: string, { handOver }: Offer, mandate: Mandate): Promise<void> {
    const wallet = this.#address;
    const signature = await this.#signTyped(
      handOver
        ? this.#messages.handOver({ ...handOver, wallet })
        : this.#messages.application(wallet, mandate),
    );
    const body = { token, wallet, signature, ...(!handOver && { mandate }) };
    await openSessionBy(() => call("POST /api/invitation/acceptance", {}, body));
  }

  async #signTyped(message: Message): Promise<string> {
    await joinNetwork(this.#wallet.provider, this.#network);
    return this.#sign("eth_signTypedData_v4", [this.#address, message.forWallet()]);
  }

  async #sign(method: string, params: unknown[]): Promise<string> {
    if (!this.#wallet.isInPage) this.#report(t("wallet.sign"));
    const signature = (await this.#wallet.provider.request({ method, params })) as string;
    if (isOfUndeployedWallet(signature)) throw new CommonwattError(t("error.WalletNotDeployed"));
    return signature;
  }
}
