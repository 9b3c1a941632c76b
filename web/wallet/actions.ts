// All that the app asks a wallet to sign or send, once it is in. It is loaded when first needed.
import { CommunityClient } from "../../server/client/client.ts";
import { NoCommunity } from "../../server/client/deployment.ts";
import type { Mandate, Status } from "../../server/client/events.ts";
import type { BookId } from "../../server/client/gates.ts";
import type { Leg } from "../../server/client/orders.ts";
import { steady } from "../../server/client/rpc.ts";
import type { Rules } from "../../server/client/rules.ts";
import { formatDay } from "../../server/core/calendar.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import type { DayTariff } from "../../server/core/tariff.ts";
import type { Micros } from "../../server/core/units.ts";
import type { Application } from "../../server/http/api/members.ts";
import { call } from "../service/client.ts";
import { t } from "../text/language.ts";
import type { Connection } from "./connection.ts";
import { Signer } from "./signer.ts";

export class Actions extends Signer {
  /** Finds the contracts through the wallet's own endpoint. Many chains can have one id. */
  static async through(
    connection: Connection,
    address: string,
    report: (step: string) => void,
  ): Promise<Actions> {
    const rpc = steady(connection.wallet.provider);
    const client = await CommunityClient.connect(rpc, address).catch((error: unknown) => {
      throw error instanceof NoCommunity ? new CommonwattError(t("network.noContracts")) : error;
    });
    return new Actions(connection, client, report);
  }

  setMandate(mandate: Mandate): Promise<void> {
    return this.send(this.client.calls.setMandate(mandate));
  }

  /** Refuses to have this wallet replaced. */
  async keepWallet(): Promise<void> {
    await this.send(this.client.calls.refuseRecovery(await this.#member()));
  }

  async deposit(micros: Micros): Promise<void> {
    const member = await this.#member();
    await this.#allow(micros);
    await this.send(this.client.calls.deposit(member, micros));
  }

  /** Zero takes the notice back. */
  requestWithdrawal(micros: Micros): Promise<void> {
    return this.send(this.client.calls.requestWithdrawal(micros));
  }

  withdraw(): Promise<void> {
    return this.send(this.client.calls.withdraw(this.address));
  }

  async placeOrder(book: BookId, legs: Leg[]): Promise<void> {
    const [member, { nextNonce }] = await Promise.all([
      this.#member(),
      call("GET /api/wallets/{wallet}", { wallet: this.address }),
    ]);
    const order = { ...book, member, nonce: nextNonce, legs };
    const signature = await this.signTyped(this.client.messages.order(order));
    await call("POST /api/orders", {}, { ...order, day: formatDay(book.day), signature });
  }

  async cancelOrder(order: BookId & { order: number }): Promise<void> {
    const signature = await this.signTyped(this.client.messages.cancellation(order));
    await call("POST /api/cancellations", {}, { ...order, day: formatDay(order.day), signature });
  }

  admit({ wallet, mandate, signature }: Application, creditLimitMicros: Micros): Promise<void> {
    const admission = { wallet, mandate, signature, creditLimitMicros };
    return this.send(this.client.calls.admit([admission])[0]!);
  }

  setStanding(member: number, status: Status, credit: Micros): Promise<void> {
    return this.send(this.client.calls.setStanding(member, status, credit));
  }

  approveMeterKey(member: number, key: string): Promise<void> {
    return this.send(this.client.calls.approveMeterKey(member, key));
  }

  publishTariff(tariff: DayTariff, rules: Rules): Promise<void> {
    return this.send(this.client.calls.publishTariff(tariff, rules));
  }

  async fundReserve(micros: Micros): Promise<void> {
    await this.#allow(micros);
    await this.send(this.client.calls.fundReserve(micros));
  }

  collect(micros: Micros): Promise<void> {
    return this.send(this.client.calls.collect(this.address, micros));
  }

  /** From the chain, so that the service cannot steer a deposit into another account. */
  async #member(): Promise<number> {
    const member = await this.client.read.numberOf(this.address);
    if (!member) throw new CommonwattError(t("error.NotAMember"));
    return member;
  }

  /** Lets the ledger take this amount, and no more. */
  async #allow(micros: Micros): Promise<void> {
    const { read, calls } = this.client;
    const [{ unitsPerMicro }, held, allowed] = await Promise.all([
      read.token(),
      read.tokensOf(this.address),
      read.allowanceOf(this.address),
    ]);
    const units = micros * unitsPerMicro;
    if (held < units) {
      throw new CommonwattError(t("error.ERC20InsufficientBalance"));
    }
    if (allowed >= units) return;
    await this.send(calls.approve(units), t("wallet.approve"));
  }
}
