// All that the app ever asks a wallet to sign or send. It is loaded when first needed.
import {
  cancellationMessage,
  applicationMessage,
  orderMessage,
} from "../../server/client/contracts/typed-data.ts";
import type { Mandate } from "../../server/client/contracts/typed-data.ts";
import type { BookId } from "../../server/client/gates.ts";
import { STATUSES } from "../../server/client/contracts/events.ts";
import type { Status } from "../../server/client/contracts/events.ts";
import type { Rules } from "../../server/client/rules.ts";
import { formatDay } from "../../server/core/calendar.ts";
import { CommonwattError } from "../../server/core/errors.ts";
import type { DayTariff } from "../../server/core/tariff.ts";
import { showMoney } from "../../server/core/units.ts";
import type { Micros } from "../../server/core/units.ts";
import type { Application } from "../../server/http/api/members.ts";
import type { Leg } from "../../server/mechanisms/markets/market.ts";
import { call } from "../service/client.ts";
import { openSession } from "../service/session.ts";
import { signInMessage } from "./sign-in-message.ts";
import { Signer } from "./signer.ts";

export class Actions extends Signer {
  async signIn(): Promise<void> {
    const { address, addresses } = this;
    const { nonce } = await call("POST /api/session/challenge", {}, { address });
    const message = signInMessage({ site: location, address, chainId: addresses.chainId, nonce });
    const signature = await this.signText(message);
    await openSession(message, signature);
  }

  async apply(about: Pick<Application, "name" | "location">, mandate: Mandate): Promise<void> {
    const wallet = this.address;
    const signature = await this.signTyped(applicationMessage(this.addresses, wallet, mandate));
    await call("POST /api/applications", {}, { ...about, wallet, mandate, signature });
  }

  setMandate(mandate: Mandate): Promise<void> {
    return this.send(this.contracts.registry.setMandate.populateTransaction(mandate));
  }

  async deposit(micros: Micros): Promise<void> {
    const member = await this.#member();
    await this.#allow(micros);
    await this.send(this.contracts.ledger.deposit.populateTransaction(member, micros));
  }

  /** Zero takes the notice back. */
  requestWithdrawal(micros: Micros): Promise<void> {
    return this.send(this.contracts.ledger.requestWithdrawal.populateTransaction(micros));
  }

  withdraw(): Promise<void> {
    return this.send(this.contracts.ledger.withdraw.populateTransaction(this.address));
  }

  async placeOrder(book: BookId, legs: Leg[]): Promise<void> {
    const [member, { nextNonce }] = await Promise.all([
      this.#member(),
      call("GET /api/wallets/{wallet}", { wallet: this.address }),
    ]);
    const order = { ...book, member, nonce: nextNonce, legs };
    const signature = await this.signTyped(orderMessage(this.addresses, order));
    await call("POST /api/orders", {}, { ...order, day: formatDay(book.day), signature });
  }

  async cancelOrder(order: BookId & { order: number }): Promise<void> {
    const signature = await this.signTyped(cancellationMessage(this.addresses, order));
    await call("POST /api/cancellations", {}, { ...order, day: formatDay(order.day), signature });
  }

  admit({ wallet, mandate, signature }: Application, creditLimitMicros: Micros): Promise<void> {
    const admission = { wallet, mandate, signature, creditLimitMicros };
    return this.send(this.contracts.registry.admit.populateTransaction([admission]));
  }

  setStanding(member: number, status: Status, credit: Micros): Promise<void> {
    const { setStanding } = this.contracts.registry;
    return this.send(setStanding.populateTransaction(member, STATUSES.indexOf(status), credit));
  }

  async publishTariff(tariff: DayTariff, rules: Rules): Promise<void> {
    // This brings in every market, which no other action needs.
    const { tariffStruct } = await import("../../server/client/contracts/tariff-call.ts");
    const { publishTariff } = this.contracts.registry;
    await this.send(publishTariff.populateTransaction(tariffStruct(tariff, rules)));
  }

  async fundReserve(micros: Micros): Promise<void> {
    await this.#allow(micros);
    await this.send(this.contracts.ledger.fundReserve.populateTransaction(micros));
  }

  collect(micros: Micros): Promise<void> {
    return this.send(this.contracts.ledger.collect.populateTransaction(this.address, micros));
  }

  /** From the chain, so that the service cannot steer a deposit into another account. */
  async #member(): Promise<number> {
    const member = Number(await this.contracts.registry.numberOf(this.address));
    if (member === 0) throw new CommonwattError("this wallet is not a member");
    return member;
  }

  /** Lets the ledger take this amount, and no more. */
  async #allow(micros: Micros): Promise<void> {
    const { token } = this.contracts;
    const { ledger } = this.addresses;
    const [decimals, held, allowed] = await Promise.all([
      token.decimals(),
      token.balanceOf(this.address),
      token.allowance(this.address, ledger),
    ]);
    const unitsPerMicro = 10n ** (decimals - 6n);
    const units = micros * unitsPerMicro;
    if (held < units) {
      throw new CommonwattError(`your wallet holds only ${showMoney(held / unitsPerMicro)}`);
    }
    if (allowed >= units) return;
    await this.send(token.approve.populateTransaction(ledger, units), "Approve in your wallet…");
  }
}
