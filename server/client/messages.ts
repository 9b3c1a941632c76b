import { TypedDataEncoder } from "ethers";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Addresses } from "./addresses.ts";
import { packFills } from "./contracts/packing.ts";
import {
  applicationMessage,
  attestationMessage,
  cancellationMessage,
  clearingMessage,
  connectionMessage,
  decisionMessage,
  digestOf,
  handOverMessage,
  orderMessage,
  outcomeMessage,
  settlementMessage,
} from "./contracts/typed-data.ts";
import type { TypedMessage } from "./contracts/typed-data.ts";
import type { Decision, HandOver } from "./decisions.ts";
import type { Mandate } from "./events.ts";
import type { BookId } from "./gates.ts";
import type { Attested, Revision, SettlementHeader } from "./lines.ts";
import type { ClearingHeader, Outcome, UnsignedOrder } from "./orders.ts";

/** Something to sign, bound to one chain and one contract. */
export interface Message {
  /** What a key signs. */
  digest: string;
  /** What a wallet is shown: the JSON that `eth_signTypedData_v4` takes. */
  forWallet(): string;
}

function signable(message: TypedMessage): Message {
  const { domain, types, value } = message;
  return {
    digest: digestOf(message),
    forWallet: () => JSON.stringify(TypedDataEncoder.getPayload(domain, types, value)),
  };
}

/** What a device signs to be let in. No contract accepts it, so it can commit to nothing. */
export function connectionProof(
  community: Pick<Addresses, "chainId" | "address">,
  challenge: { member: MemberNumber; nonce: string },
): Message {
  return signable(connectionMessage(community, challenge));
}

/** All that a community's contracts take a signature on. A field that does not fit them throws. */
export class Messages {
  readonly #addresses: Addresses;

  constructor(addresses: Addresses) {
    this.#addresses = addresses;
  }

  application(wallet: string, mandate: Mandate): Message {
    return signable(applicationMessage(this.#addresses, wallet, mandate));
  }

  handOver(handOver: HandOver): Message {
    return signable(handOverMessage(this.#addresses, handOver));
  }

  order(order: UnsignedOrder): Message {
    return signable(orderMessage(this.#addresses, order));
  }

  cancellation(order: BookId & { order: number }): Message {
    return signable(cancellationMessage(this.#addresses, order));
  }

  outcome(outcome: Outcome): Message {
    return signable(
      outcomeMessage(this.#addresses, { ...outcome, fills: packFills(outcome.fills) }),
    );
  }

  clearing(header: ClearingHeader): Message {
    return signable(clearingMessage(this.#addresses, header));
  }

  attestation(result: Revision, attested: Attested): Message {
    return signable(attestationMessage(this.#addresses, result, attested));
  }

  decision(decision: Decision): Message {
    return signable(decisionMessage(this.#addresses, decision));
  }

  settlement(header: SettlementHeader): Message {
    return signable(settlementMessage(this.#addresses, header));
  }
}
