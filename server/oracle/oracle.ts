import type { BookId } from "../client/gates.ts";
import type { MemberRecord } from "../client/records.ts";
import type { MemberNumber } from "../mechanisms/markets/market.ts";
import type { Host } from "../members/host.ts";
import type { Orchestrator } from "../orchestrator/orchestrator.ts";

export interface ReachableOrchestrator extends Orchestrator {
  /** Whether it runs in this process, on the readings of the oracle's community. */
  readonly isHosted?: boolean | undefined;
  /** For a hosted one whose readings are final: makes the forecast for a coming order. */
  readonly prepareOrder?: ((book: BookId) => void) | undefined;
}

/** Finds the orchestrator that holds one of a member's keys, if it can be reached. */
export type Directory = (
  member: MemberNumber,
  keyAddress: string,
) => ReachableOrchestrator | undefined;

/** All that a day's steps work with. It computes, gathers signatures and relays. */
export interface Oracle extends Host {
  orchestrators: Directory;
  close(): Promise<void>;
}

/** The member's orchestrator, if they have named one and it can be reached. */
export function orchestratorOf(
  oracle: Oracle,
  { number, mandate }: MemberRecord,
): ReachableOrchestrator | undefined {
  return oracle.orchestrators(number, mandate.orchestrator);
}
