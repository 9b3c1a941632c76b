// Hosted orchestrators share a thread with the service. A day asks each of them for a forecast or a
// best response at the same moment, so they take turns, and requests are answered in between.
import { setImmediate } from "node:timers/promises";
import { CommunityClient } from "../client/client.ts";
import type { History } from "../client/history.ts";
import type { Directory } from "../oracle/oracle.ts";

let last: Promise<void> = Promise.resolve();

/** Resolves in a round of the event loop that no other caller shares. */
export function nextTurn(): Promise<void> {
  last = last.then(() => setImmediate());
  return last;
}

export class YieldingClient extends CommunityClient {
  /** Gives each caller a turn of their own, since a day's heavy work follows on this. */
  override async sync(): Promise<History> {
    await super.sync();
    await nextTurn();
    return this.history;
  }

  /** Like `sync`, for a request that must not queue behind that work. */
  refresh(): Promise<History> {
    return super.sync();
  }
}

/** Makes each answer in a negotiation wait its turn. All else they do waits in `YieldingClient.sync`. */
export function takingTurns(directory: Directory): Directory {
  return (member, key) => {
    const orchestrator = directory(member, key);
    return (
      orchestrator && {
        isHosted: orchestrator.isHosted,
        answer: (call) => nextTurn().then(() => orchestrator.answer(call)),
        attest: (call) => orchestrator.attest(call),
        joinNegotiation: (call) => orchestrator.joinNegotiation(call),
        order: (call) => orchestrator.order(call),
        runAuctions: (call) => orchestrator.runAuctions(call),
        endorseClearing: (call) => orchestrator.endorseClearing(call),
        endorseSettlement: (call) => orchestrator.endorseSettlement(call),
        endorseDecision: (call) => orchestrator.endorseDecision(call),
      }
    );
  };
}
