// What version 2 of the contracts enforces beyond version 1.
import { SECONDS_PER_DAY, SECONDS_PER_HOUR } from "../core/calendar.ts";
import type { PriceMicros } from "../core/units.ts";

export const MONEY = ["token", "bank"] as const;
export type Money = (typeof MONEY)[number];

/** Fixed for good at deployment. */
export interface Safeguards {
  /** No price may be further from zero, the slope's rise included. */
  highestPriceMicros: PriceMicros;
  /** A member's capacity until the operator sets another. */
  defaultCapacityWatts: number;
  /** For this long a credit can be voided and a tariff corrected, and no earnings can leave. */
  disputeWindowSeconds: number;
  /** For this long a wallet can refuse to be replaced. */
  recoveryDelaySeconds: number;
}

/** How long a key that a member has replaced still signs results. */
export const KEY_GRACE_SECONDS = SECONDS_PER_HOUR;

/** How long after it falls due a notice of withdrawal can be used. */
export const NOTICE_VALIDITY_SECONDS = 7 * SECONDS_PER_DAY;

/** How many revisions an oracle tries for one result, and so how far a device lets it skip. */
export const MAX_REVISION_STEP = 32;

/** What the operator of a deployment without safeguards is told. */
export const WITHOUT_SAFEGUARDS =
  "these contracts are version 1. This release checks prices, capacities and keys before it signs, but the contracts cannot void a credit, correct a tariff, bill undelivered energy, hold money for a dispute or replace a wallet. To move on, see docs/disputes.md#moving-on-from-version-1";
